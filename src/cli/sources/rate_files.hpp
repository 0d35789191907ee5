// The files of --rates.
#pragma once

#include "cli/base/command_line.hpp"

namespace hccc::cli {

// Adds their rows to the option `rates`. Each has a column of currencies and one of numbers, with
// a header or without, or is the option's JSON object.
void read_rate_files(CommandLine& args, Context& context);

}  // namespace hccc::cli
