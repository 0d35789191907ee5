// Finds cycles that are constrained by their length alone.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/batch_pass.hpp"

namespace hccc {

std::unique_ptr<CycleFinder> make_plain_finder(Graph graph, CycleRule rule, Context& context,
                                               BatchSizes sizes = {});

}  // namespace hccc
