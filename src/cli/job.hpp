// What the command line asks for.
#pragma once

#include "cli/file/file_options.hpp"
#include "cover/request.hpp"
#include "ledger/time_rule.hpp"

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
  Clock::time_point start = Clock::now();
  Address address;
  FileOptions file_options;

  // Exactly one of these is set, except that `load` has a file and a table.
  std::optional<std::string> table;
  std::optional<std::string> query;
  std::optional<std::string> file;
  std::optional<std::string> source;
  std::optional<std::string> target;
  // A file if the edges are in one, and else a table.
  std::optional<std::string> costs;

  std::optional<std::int64_t> k = CycleRule{}.hop_limit;
  std::int64_t min_length = CycleRule{}.min_length;
  std::string algorithm = "auto";
  std::optional<std::string> order;
  std::optional<std::int64_t> effort;
  std::optional<double> time_limit_seconds;
  RowOptions rows;
  std::vector<std::string> through;
  std::optional<std::int64_t> max_cycles;

  bool local = false;
  std::optional<std::size_t> max_memory;
  std::optional<unsigned> threads;
  Format format = Format::kTable;
  bool raw = false;
  std::string output = "-";
  bool quiet = false;
  bool replace = false;

  bool wants_summary() const { return command == Command::kSummary || command == Command::kReport; }
  bool wants_evidence() const {
    return command == Command::kExplain || command == Command::kReport;
  }
  bool shows_hops() const { return wants_evidence() || command == Command::kCycles; }
};

// Makes every check that needs no data.
Request checked_request(const Job& job);

}  // namespace hccc::cli
