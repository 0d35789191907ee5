// What the command line asks for.
#pragma once

#include <algorithm>

#include "api/analysis.hpp"
#include "files/records/file_options.hpp"

namespace hccc::cli {

enum class Command {
  kCover,
  kSummary,
  kExplain,
  kCycles,
  kLeads,
  kRows,
  kVertices,
  kProfile,
  kCloses,
  kCheck,
  kEdgeCover,
  kOrder,
  kReport,
  kLoad
};
enum class Format { kTable, kCsv, kJson, kXlsx, kDot };

// Empty means libpq's default, which the PG* variables can set.
struct Address {
  // A name, a URI or a connection string.
  std::string database;
  std::string host;
  std::string port;
  std::string user;
  bool may_prompt = true;
};

// Each column's name as the user typed it, and its value. Unset is NULL.
using NewRow = std::vector<std::pair<std::string, std::optional<std::string>>>;

struct CommandLine {
  Command command = Command::kCover;
  Analysis analysis;
  Address address;
  FileOptions file_options;

  // Exactly one of these is set, except that `load` has files and a table.
  std::optional<std::string> table;
  std::optional<std::string> query;
  std::vector<std::string> files;
  // A file if the edges are in one, and else a table.
  std::optional<std::string> costs;
  // Their rows belong to the option `rates`.
  std::vector<std::string> rate_files;
  // For `check`: the path of an earlier output of `rows`.
  std::optional<std::string> baseline;
  // For `closes`.
  NewRow new_row;
  // For `report`: whether to test times and amounts against chance, and the columns of --show.
  bool with_profile = true;
  std::vector<std::string> shown;
  // For `report`, in place of the edges: the name of tracked leads, and the role that tracks them.
  std::optional<std::string> tracked_leads;
  std::optional<std::string> leads_owner;
  // For `report`: the path of an earlier page, or of its marks.
  std::optional<std::string> marks;
  // Whether to look for a time and an amount among the columns, where no flag names them.
  bool detects_measures = false;
  // The command line after the program's name, and whether it has -k and --min-length.
  std::vector<std::string> words;
  bool has_k = false;
  bool has_min_length = false;

  bool local = false;
  std::optional<std::size_t> max_memory;
  std::optional<unsigned> threads;
  std::optional<Format> format;
  bool raw = false;
  std::string output = "-";
  bool quiet = false;
  bool replace = false;

  const Options& options() const { return analysis.options; }
  // The other flags of a rule on times or amounts need one of these two.
  bool has_time_or_tolerance() const { return options().has("time") || options().has("tolerance"); }
  // Whether the user has said what a ring is. An algorithm counts, since those of the paper have
  // their own limits on lengths.
  bool has_rule() const {
    return has_time_or_tolerance() || has_k || has_min_length || analysis.algorithm != "auto";
  }
  bool draws_rows() const { return command == Command::kRows && format == Format::kDot; }
  // Whether it shows columns of the input as they stand there, beside what the graph holds.
  bool wants_own_rows() const {
    return (command == Command::kRows && !draws_rows()) || !shown.empty();
  }
  // Whether it needs ring rows as single edges, which no function of the extension gives.
  bool needs_ring_edges() const { return baseline || draws_rows(); }
  // `check` lists one cycle, and stopping there is no news.
  bool wants(const Notice& notice) const {
    return command != Command::kCheck || notice.kind != notice_kind::kMoreResults;
  }
};

}  // namespace hccc::cli
