#include "cover/search/quick_bound.hpp"

#include "cover/cover_edits.hpp"

namespace hccc {

std::optional<double> most_to_gain(const Problem& problem, double share, Budget& budget) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> cover = finder.cover();
  FinderBill bill(finder, budget);
  Buffer<std::uint8_t> taken(finder.vertex_count());
  Cycle cycle;
  // What any cover pays for a new cycle through `v`, or 0 if two searches find none.
  const auto take_cycle = [&](VertexId v) {
    VertexId avoid = kNoVertex;
    for (int tries = 0; tries < 2 && finder.find(v, &cycle, {.avoid = avoid}); ++tries) {
      const auto shared = std::ranges::find_if(cycle, [&](VertexId u) { return taken[u] != 0; });
      if (shared != cycle.end()) {
        avoid = *shared;
        continue;
      }
      double price = problem.cost(v);
      for (const VertexId u : cycle) {
        taken[u] = 1;
        price = std::min(price, problem.cost(u));
      }
      return price;
    }
    return 0.0;
  };
  const double limit = share * problem.cost(cover);
  double gain = 0;
  // Hubs first: their cycles are the likeliest to meet.
  for (std::size_t i = cover.size(); i-- > 0;) {
    gain += problem.cost(cover[i]) - take_cycle(cover[i]);
    bill.settle();
    if (gain > limit || budget.spent()) return std::nullopt;
  }
  return gain;
}

}  // namespace hccc
