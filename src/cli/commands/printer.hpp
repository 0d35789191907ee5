// Prints a command's results as an aligned table, as CSV or as JSON, row by row.
#pragma once

#include "cli/job.hpp"
#include "cli/output.hpp"
#include "cli/results.hpp"

namespace hccc::cli {

class Printer {
 public:
  Printer(const Job& job, Output& output);

  Receiver receiver();
  void finish();

 private:
  // Text can be anything, and needs quoting. A plain value is a number, a truth value or JSON.
  enum Kind { kText, kPlain };
  struct Column {
    std::string name;
    Kind kind;
  };
  using Row = std::vector<std::string>;

  void add_ring_columns(const char* name);
  void add_ring(const std::vector<Hop>& hops, Row& row) const;
  Row header() const;
  void print(Row row);
  void print_csv(const Row& row);
  void print_json(const Row& row);
  void print_aligned(const Row& row);
  void release_held_rows();

  const Job* job_;
  Output* output_;
  std::vector<Column> columns_;
  std::uint64_t printed_ = 0;
  // A table's first rows wait here, since they decide its widths.
  std::vector<Row> held_;
  std::vector<std::size_t> widths_;
};

}  // namespace hccc::cli
