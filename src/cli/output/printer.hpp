// Turns a command's results into the columns and rows that it prints.
#pragma once

#include "cli/base/results.hpp"
#include "cli/output/table_writer.hpp"

namespace hccc::cli {

class Printer {
 public:
  Printer(const CommandLine& args, Output& output);

  Receiver receiver();
  // Returns the number of rows.
  std::uint64_t finish();

 private:
  bool is_json() const { return args_->format == Format::kJson; }
  void add_ring(const std::vector<HopText>& hops, OutputRow& row) const;
  void add_lead(const RankedLead& lead, OutputRow& row) const;
  void add_json(std::span<const LapHop> hops, std::size_t length, OutputRow& row) const;

  const CommandLine* args_;
  TableWriter writer_;
};

}  // namespace hccc::cli
