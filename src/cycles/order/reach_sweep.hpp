// Finds the elements that close a cycle with the free graph as it stands, 256 at a time.
//
// Each gets a bit, which starts at its heads and flows along the edges in topological order. It
// closes a cycle if the bit arrives at a tail. So a sweep costs at most O(m), where as many
// searches could cost that each. Where a two-way edge brings the bit to a tail anyway, it must
// arrive twice.
//
// With many elements that is still quadratic. So two sweeps can instead give the bits to 256
// landmarks, and find the cycles through those: in a tangled graph, most.
#pragma once

#include "cycles/order/free_order.hpp"

namespace hccc {

enum class Sweeps { kLandmarks, kAll };

// About the most work that all sweeps take for so many elements.
std::uint64_t sweep_work(const Graph& graph, std::size_t element_count);

// Keeps the other elements, in their order. None may be free.
void drop_cyclic(Vector<VertexId>& elements, Sweeps sweeps, const Graph& graph,
                 const FreeLists& lists, FreeOrder& order, Meter& meter, Context& context);

}  // namespace hccc
