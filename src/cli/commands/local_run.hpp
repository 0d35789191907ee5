// Runs a command with this program's own copy of the engine.
#pragma once

#include "cli/local_graph.hpp"

namespace hccc::cli {

// `read` fills a graph with the edges, the costs and the vertices of --through.
void run_locally(const Job& job, const std::function<std::unique_ptr<LocalGraph>()>& read,
                 const Receiver& receiver, Context& context);

}  // namespace hccc::cli
