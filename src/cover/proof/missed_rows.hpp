// Adds to a pool the rows that a fractional cover violates.
#pragma once

#include "cover/proof/cycle_pool.hpp"

namespace hccc {

// Finds cycles that a fractional cover misses: those whose vertices' values add up to less than 1.
//
// A finder knows no weights, only free and blocked. So vertices are released in ascending order of
// value, and each search runs at a moment when the free vertices are light enough for its cycle to
// have a good chance. Every cycle meets a valid cover, so searches start from its vertices only.
//
// `values` are by the pool's columns. Leaves any set of vertices blocked.
void add_missed_cycles(Problem& problem, std::span<const VertexId> cover,
                       std::span<const double> values, CyclePool& pool, Random& random,
                       Budget& budget);

// Rows from cliques of two-way edges. A cover leaves at most one vertex of such a clique free, or
// two if two-way pairs do not count. Cycles alone prove only a half or a third of that.
class CliqueRows {
 public:
  // Finds nothing unless every cycle of the finder's graph counts, and memory is ample.
  CliqueRows(const Problem& problem, Budget& budget);

  // Grows cliques greedily from vertices of low value, and adds those that `values` violate.
  void add_missed(std::span<const double> values, CyclePool& pool, Random& random, Budget& budget);

 private:
  void keep_partners_of(VertexId v, Budget& budget);

  std::uint32_t most_free_;
  Adjacency partners_;  // ascending, without the vertices that cost nothing
  Vector<VertexId> candidates_;
};

}  // namespace hccc
