// A pipeline takes the success of `check` to mean that everything was read and has no cycle.
#pragma once

#include "cli/base/job.hpp"

namespace hccc::cli {

// For a check that found no ring. Throws if a notice so far shows that one could be hidden.
void refuse_unjudged_input(const Job& job);

}  // namespace hccc::cli
