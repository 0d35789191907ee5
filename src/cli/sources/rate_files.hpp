// The files of --rates.
#pragma once

#include "cli/base/job.hpp"

namespace hccc::cli {

// Adds their rows to the option `rates`. Each has a column of currencies and one of numbers, with
// a header or without, or is the option's JSON object.
void read_rate_files(Job& job, Context& context);

}  // namespace hccc::cli
