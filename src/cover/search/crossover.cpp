#include "cover/search/crossover.hpp"

#include <algorithm>
#include <iterator>

#include "base/sorting.hpp"
#include "cover/cover_edits.hpp"
#include "graph/disjoint_sets.hpp"

namespace hccc {
namespace {

// Joins each vertex that would leave with the entering vertices that take over its cycles.
DisjointSets link_differences(CycleFinder& finder, std::span<const VertexId> differences,
                              Budget& budget) {
  DisjointSets parts(finder.vertex_count());
  Buffer<std::uint8_t> differs(finder.vertex_count());
  for (const VertexId v : differences) differs[v] = 1;
  FinderBill bill(finder, budget);
  Vector<VertexId> heirs;
  Cycle cycle;
  for (const VertexId v : differences) {
    if (finder.is_free(v)) continue;
    while (!budget.spent() && finder.find(v, &cycle)) {
      // The other cover is valid, so one of its vertices is on the cycle.
      for (const VertexId heir : std::span(cycle).subspan(1)) {
        if (differs[heir] == 0) continue;
        parts.join(v, heir);
        finder.block(heir);
        heirs.push_back(heir);
      }
      bill.settle();
    }
    for (const VertexId heir : heirs) finder.release(heir);
    heirs.clear();
  }
  return parts;
}

// A cycle through two leaving vertices can tie parts together unseen, so each release is checked.
bool adopt_part(Problem& problem, std::span<const VertexId> part) {
  CycleFinder& finder = *problem.finder;
  Vector<VertexId> entering;
  Vector<VertexId> leaving;
  for (const VertexId v : part) (finder.is_free(v) ? entering : leaving).push_back(v);
  if (problem.cost(entering) >= problem.cost(leaving)) return false;
  for (const VertexId v : entering) finder.block(v);
  finder.prune(leaving);
  std::erase_if(leaving, [&](VertexId v) { return !finder.is_free(v); });
  if (problem.cost(entering) <= problem.cost(leaving)) return true;
  for (const VertexId v : leaving) finder.block(v);
  for (const VertexId v : entering) finder.release(v);
  return false;
}

}  // namespace

void adopt_better_parts(Problem& problem, std::span<const VertexId> other, Budget& budget) {
  Vector<VertexId> differences;
  std::ranges::set_symmetric_difference(problem.finder->cover(), other,
                                        std::back_inserter(differences));
  DisjointSets parts = link_differences(*problem.finder, differences, budget);
  sort_by_key(
      differences, [&](VertexId v) { return parts.root(v); }, budget.context());
  FinderBill bill(*problem.finder, budget);
  bool changed = false;
  for (auto first = differences.begin(); first != differences.end() && !budget.spent();) {
    const auto last =
        std::find_if(first, differences.end(), [&](VertexId v) { return parts.root(v) != *first; });
    changed |= adopt_part(problem, {first, last});
    bill.settle();
    first = last;
  }
  if (changed) prune_cover(problem, budget.context());
}

}  // namespace hccc
