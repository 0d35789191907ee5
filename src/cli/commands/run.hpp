// The two ways to run a command.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// With this program's own copy of the engine. `read` gets the command line with all the questions
// that its rows must serve.
using EdgeReading = std::function<LocalEdges(const CommandLine&)>;
void run_locally(const CommandLine& args, const EdgeReading& read, const Receiver& receiver,
                 Context& context);

// On a table or query: through the extension if the server has it, and else here.
void run_on_server(const CommandLine& args, const Receiver& receiver, Context& context);

}  // namespace hccc::cli
