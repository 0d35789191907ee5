// The command line, and the help that describes it.
#pragma once

#include "cli/base/command_line.hpp"

namespace hccc::cli {

// Unset if it has printed the help or the version. Throws if the command line is wrong.
std::optional<CommandLine> parse_arguments(int count, const char* const* words);

}  // namespace hccc::cli
