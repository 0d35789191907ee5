#include "cover/proof/disjoint_cycles.hpp"

#include "cover/cover_edits.hpp"

namespace hccc {

double pack_disjoint_cycles(Problem& problem, const CostScale& scale, Budget& budget) {
  CycleFinder& finder = *problem.finder;
  const Rounding rounding = scale.rounding();
  FinderBill bill(finder, budget);
  // Without costs one cycle uses a vertex up, and nothing needs to be stored.
  Buffer<double> paid(problem.costs.empty() ? 0 : finder.vertex_count());
  const auto left = [&](VertexId v) { return scale.units(v) - (paid.empty() ? 0 : paid[v]); };
  // Subtraction may round up, so inexact costs keep a margin on both sides.
  const double margin = rounding.whole ? 0 : 0x1p-51;

  long double bound = 0;
  Cycle cycle;
  // Whether `v` was used up.
  const auto pack_through = [&](VertexId v) {
    while (!budget.spent() && finder.find(v, &cycle)) {
      double price = HUGE_VAL;
      for (const VertexId u : cycle) price = std::min(price, std::max(0.0, left(u)));
      bound = rounding.add(bound, price * (1 - margin));
      bool used_up = false;
      for (const VertexId u : cycle) {
        if (left(u) > price) {
          paid[u] = (paid[u] + price) * (1 + margin);
        } else if (u == v) {
          used_up = true;
        } else {
          finder.block(u);
        }
      }
      bill.settle();
      if (used_up) return true;
    }
    return false;
  };

  // A cycle with two cover vertices uses up two for one, so such cycles come last.
  Vector<VertexId> unused = finder.cover();
  std::erase_if(unused, pack_through);
  for (const VertexId v : unused) {
    if (!pack_through(v) && !budget.spent()) finder.release(v);
  }
  return rounding.tighten(bound);
}

}  // namespace hccc
