#include "cover/cover_edits.hpp"

#include <bit>

#include "base/sorting.hpp"

namespace hccc {

void set_cover(CycleFinder& finder, std::span<const VertexId> cover) {
  // Blocking comes first, so that releasing has fewer free neighbours to update.
  for (const VertexId v : cover) {
    if (finder.is_free(v)) finder.block(v);
  }
  auto next = cover.begin();
  for (const VertexId v : finder.cover()) {
    if (next != cover.end() && *next == v) {
      ++next;
    } else {
      finder.release(v);
    }
  }
}

void prune_cover(Problem& problem, Context& context) {
  Vector<VertexId> cover = problem.finder->cover();
  if (!problem.costs.empty()) {
    // The bits of a double that is not negative sort like its value.
    sort_by_key(
        cover, [&](VertexId v) { return ~std::bit_cast<std::uint64_t>(problem.costs[v]); },
        context);
  }
  problem.finder->prune(cover);
}

}  // namespace hccc
