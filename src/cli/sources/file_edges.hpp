// Reads the edges of --file. The graph is that of the table that `hccc load` makes of the files.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// The result's own_rows reads the files again, and gives values as they are spelt there.
LocalEdges read_file_edges(const CommandLine& args, Context& context);

}  // namespace hccc::cli
