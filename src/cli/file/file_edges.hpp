// Reads the edges of --file. The graph is that of the table that `hccc load` makes of the file.
#pragma once

#include "cli/local_graph.hpp"

namespace hccc::cli {

std::unique_ptr<LocalGraph> read_file_edges(const Job& job, Context& context);

}  // namespace hccc::cli
