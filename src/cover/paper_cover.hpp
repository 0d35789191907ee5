// The vertex covers of Peng et al.: TDB, TDB+, TDB++, BUR, BUR+ and DARC-DV. Each runs on the
// paper's own search. All but BUR are minimal.
#pragma once

#include "cover/problem.hpp"

namespace hccc {

// For plain cycles. Returns the cover, ascending, and does not change the finder.
Vector<VertexId> paper_cover(const CycleFinder& finder, const Request& request, Context& context);

}  // namespace hccc
