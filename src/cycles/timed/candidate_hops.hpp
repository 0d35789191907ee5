// From a ledger's rows to the hops that a search needs to see.
//
// Time is cut into blocks one window long, so a ring lies within two neighbouring blocks. A row
// that is inside no strong component of such a pair is on no ring. Dropping those takes linear
// time, and leaves a graph whose density follows the window rather than the length of the history.
#pragma once

#include "cycles/timed/timeline.hpp"
#include "graph/edge_collector.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// Between input vertices. Without times, every row is kept.
Vector<Hop> candidate_hops(const Ledger& ledger, VertexId vertex_count, bool keep_loops,
                           Context& context);

EdgeSet edges_of(std::span<const Hop> hops, VertexId vertex_count, Context& context);

}  // namespace hccc
