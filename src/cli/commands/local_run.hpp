// Runs a command with this program's own copy of the engine.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// `read` gets the command line with all the questions that its rows must serve.
using EdgeReading = std::function<LocalEdges(const CommandLine&)>;
void run_locally(const CommandLine& args, const EdgeReading& read, const Receiver& receiver,
                 Context& context);

}  // namespace hccc::cli
