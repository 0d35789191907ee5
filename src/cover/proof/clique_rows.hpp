// Rows from cliques of two-way edges. A cover leaves at most one vertex of such a clique free, or
// two if two-way pairs do not count. Cycles alone prove only a half or a third of that.
#pragma once

#include "cover/proof/cycle_pool.hpp"

namespace hccc {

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
