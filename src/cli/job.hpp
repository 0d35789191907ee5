// What the command line asks for.
#pragma once

#include <algorithm>

#include "api/inquiry.hpp"
#include "cli/file/file_options.hpp"

namespace hccc::cli {

enum class Command { kCover, kSummary, kExplain, kCycles, kReport, kLoad };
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

  bool local = false;
  std::optional<std::size_t> max_memory;
  std::optional<unsigned> threads;
  Format format = Format::kTable;
  bool raw = false;
  std::string output = "-";
  bool quiet = false;
  bool replace = false;

  const Options& options() const { return inquiry.options; }
};

}  // namespace hccc::cli
