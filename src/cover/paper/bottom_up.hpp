// BUR, the bottom-up algorithm of Peng et al. Each cycle found gives its vertices a hit, and the
// one with the most hits so far joins the cover; of equals, the first on the cycle.
//
// Valid: the search leaves a vertex only when it is covered or on no uncovered cycle. Not minimal:
// later choices may cover all that an earlier one did. BUR+ prunes the result.
#pragma once

#include <algorithm>

#include "cover/paper/steps.hpp"

namespace hccc {

// Needs a finder in which no vertex is free. Returns the cover in the order of choice.
template <class Finder>
Vector<VertexId> bottom_up(Finder& finder, std::span<const VertexId> order, Context& context) {
  Buffer<std::uint32_t> hits(order.size());
  Vector<VertexId> chosen;
  cover_each_cycle(finder, order, context, [&](const Cycle& cycle) {
    for (const VertexId v : cycle) ++hits[v];
    chosen.push_back(*std::ranges::max_element(cycle, {}, [&](VertexId v) { return hits[v]; }));
    finder.block(chosen.back());
  });
  return chosen;
}

}  // namespace hccc
