// hccc load: a file becomes a table in one transaction, or nothing changes.
#pragma once

#include "cli/job.hpp"
#include "graph/context.hpp"

namespace hccc::cli {

// Returns a line that says what was loaded.
std::string load_file(const Job& job, Context& context);

}  // namespace hccc::cli
