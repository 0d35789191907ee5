// `check --baseline`. A ring has a pair that is not in the baseline exactly if one of the ring rows
// does, so no ring is listed.
#pragma once

#include "cli/edges/local_edges.hpp"

namespace hccc::cli {

// A shortest ring that starts with the first new pair, by its ids. Empty if there is none. Gives a
// notice if rows of the baseline are on no ring.
Ring find_new_ring(const LocalEdges& edges, const Input& input, Context& context);

}  // namespace hccc::cli
