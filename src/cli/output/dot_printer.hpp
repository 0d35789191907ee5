// Writes rings, ring rows and cuts as one graph for Graphviz.
#pragma once

#include <unordered_set>

#include "cli/base/command_line.hpp"
#include "cli/base/results.hpp"
#include "cli/output/output.hpp"

namespace hccc::cli {

class DotPrinter {
 public:
  explicit DotPrinter(Output& output);

  Receiver receiver();
  // Returns the number of rings, rows or cuts.
  std::uint64_t finish();

 private:
  void write_ring(const std::vector<HopText>& hops);
  std::string edge_line(const HopText& hop, const std::string& target);
  void write_once(const std::string& line);

  Output* output_;
  std::uint64_t count_ = 0;
  // Rings share their hops, and edges their nodes.
  std::unordered_set<std::string> written_;
};

}  // namespace hccc::cli
