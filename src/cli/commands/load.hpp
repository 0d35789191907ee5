// hccc load: a file becomes a table in one transaction, or nothing changes.
#pragma once

#include "base/context.hpp"
#include "cli/base/command_line.hpp"

namespace hccc::cli {

// Returns a line that says what was loaded.
std::string load_file(const CommandLine& args, Context& context);

}  // namespace hccc::cli
