// Lists each cycle once, in a repeatable order, in memory that does not grow with their number.
#pragma once

#include "evidence/rings.hpp"

namespace hccc {

struct Listing {
  // Only cycles through at least one of these input vertices. kNoVertex matches nothing.
  std::optional<Vector<VertexId>> through;
  // Unset means 5 million cycles, or fewer long ones: 25 million hops in all.
  std::optional<std::uint64_t> max_cycles;
};

// A ring starts at its earliest hop if it is in time order, and else at its lowest id. Sends a
// notice if the cap leaves any out. Needs a finder in which no vertex is free. False if there is no
// cycle.
bool list_cycles(Problem& problem, const Listing& listing, Context& context,
                 const std::function<void(const Ring&)>& receive);

}  // namespace hccc
