// Runs a command on a table or query: through the extension if the server has it, and else here.
#pragma once

#include "base/context.hpp"
#include "cli/base/command_line.hpp"
#include "cli/base/results.hpp"

namespace hccc::cli {

void run_on_server(const CommandLine& args, const Receiver& receiver, Context& context);

}  // namespace hccc::cli
