// Finds cycles whose rows obey a rule.
//
// Every such ring is a plain cycle too, and the plain search is much the faster. So it goes first:
// if it finds nothing there is no ring, and if its cycle is a ring, that is a shortest one.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/timed/timeline.hpp"

namespace hccc {

// `plain` finds the cycles of the timeline's edges, and has no free vertex.
std::unique_ptr<CycleFinder> make_timed_finder(std::unique_ptr<CycleFinder> plain,
                                               std::shared_ptr<const Timeline> timeline,
                                               Context& context);

}  // namespace hccc
