// Which edges lie on a cycle of bounded length.
//
// The edges out of one root share the distances back to it. Each then searches forward until it
// finds a vertex that is near enough. The distances grow by a level whenever that costs less than
// the searches are about to. Where 2-cycles do not count, a way home must not end with the edge's
// own target, so each vertex keeps its distance through two different last vertices. An edge whose
// reverse is a strong bridge has no such way, which its search would learn only from the whole
// graph.
#pragma once

#include "cycles/finder.hpp"

namespace hccc {

// One flag for each place in `core.out.neighbours`. Every edge must be inside a strong component,
// and the lists ascending.
Buffer<std::uint8_t> edges_on_cycles(const Graph& core, CycleRule rule, Context& context);

}  // namespace hccc
