// Prints a command's results as they arrive.
#pragma once

#include "cli/base/command_line.hpp"
#include "cli/base/results.hpp"
#include "cli/output/output.hpp"

namespace hccc::cli {

using Producer = std::function<void(const Receiver&)>;

// As columns and rows, in any format but DOT. Returns the number of rows.
std::uint64_t print_table(const CommandLine& args, Output& output, const Producer& produce);
// As one graph for Graphviz. Returns the number of rings, rows or cuts.
std::uint64_t print_graph(Output& output, const Producer& produce);

}  // namespace hccc::cli
