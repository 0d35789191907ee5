// What the command line asks for.
#pragma once

#include <algorithm>

#include "api/inquiry.hpp"
#include "files/file_options.hpp"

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
  kReport,
  kLoad
};
enum class Format { kTable, kCsv, kJson };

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

struct Job {
  Command command = Command::kCover;
  Inquiry inquiry;
  Address address;
  FileOptions file_options;

  // Exactly one of these is set, except that `load` has files and a table.
  std::optional<std::string> table;
  std::optional<std::string> query;
  std::vector<std::string> files;
  // A file if the edges are in one, and else a table.
  std::optional<std::string> costs;
  // For `closes`.
  NewRow new_row;
  // For `report`, if it has times or amounts.
  bool with_profile = true;

  bool local = false;
  std::optional<std::size_t> max_memory;
  std::optional<unsigned> threads;
  std::optional<Format> format;
  bool raw = false;
  std::string output = "-";
  bool quiet = false;
  bool replace = false;

  const Options& options() const { return inquiry.options; }
  // `check` lists one cycle, and stopping there is no news.
  bool wants_notice(std::string_view message) const {
    return command != Command::kCheck || !message.starts_with("stopped after");
  }
};

}  // namespace hccc::cli
