// What the ring rows say about each vertex, and the ranking that follows from it.
#pragma once

#include "cover/problem.hpp"
#include "evidence/results.hpp"

namespace hccc {

// Ties in rank go by amount, then rows, then id. The problem needs a ledger, and exactly its cover
// must be blocked.
RingEvidence ring_vertices(const Problem& problem, RankBy rank_by, Context& context);

// By input vertex: a number that is the higher the better the vertex ranks, and 0 if it is on no
// ring. Not for ranking by cycles.
Buffer<VertexId> standings(const Problem& problem, RankBy rank_by, Context& context);

}  // namespace hccc
