// Runs a command with this program's own copy of the engine.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// `read` gets the job with all the questions that its rows must serve.
using EdgeReading = std::function<LocalEdges(const Job&)>;
void run_locally(const Job& job, const EdgeReading& read, const Receiver& receiver,
                 Context& context);

}  // namespace hccc::cli
