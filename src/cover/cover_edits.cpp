#include "cover/cover_edits.hpp"

#include <bit>

#include "base/sorting.hpp"
#include "cycles/order/free_order.hpp"

namespace hccc {
namespace {

// Releases them if that leaves no cycle of any length, which takes linear time to see.
bool release_if_acyclic(CycleFinder& finder, std::span<const VertexId> vertices, Context& context) {
  const Graph& graph = finder.graph();
  Meter meter(context);
  Addition addition;
  for (std::size_t i = 0; i < vertices.size() && finder.rule().min_length == 1; ++i) {
    finder.free_lists()->describe(vertices[i], addition, meter);
    if (addition.is_loop) return false;
  }
  finder.release_all(vertices);
  if (FreeOrder(*finder.free_lists(), graph.vertex_count(), finder.rule(), meter)
          .sort_topologically())
    return true;
  for (auto v = vertices.rbegin(); v != vertices.rend(); ++v) finder.block(*v);
  return false;
}

}  // namespace

void set_cover(CycleFinder& finder, std::span<const VertexId> cover) {
  // Blocking comes first, so that releasing has fewer free neighbours to update.
  for (const VertexId v : cover) {
    if (finder.is_free(v)) finder.block(v);
  }
  Vector<VertexId> others = finder.cover();
  auto next = cover.begin();
  std::erase_if(others, [&](VertexId v) {
    const bool stays = next != cover.end() && *next == v;
    next += stays ? 1 : 0;
    return stays;
  });
  finder.release_all(others);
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

Cycle release_or_find_cycle(CycleFinder& finder, std::span<const VertexId> vertices,
                            Context& context) {
  Cycle cycle;
  if (vertices.empty() ||
      (finder.rule().hop_limit > kLongHopLimit && finder.free_lists() != nullptr &&
       release_if_acyclic(finder, vertices, context))) {
    return cycle;
  }
  // All can be free exactly when a top-down pass releases all. Long searches may end it early.
  std::size_t count = finder.rule().hop_limit > kLongHopLimit ? 1024 : vertices.size();
  for (; !vertices.empty(); vertices = vertices.subspan(count), count *= 2) {
    count = std::min(count, vertices.size());
    finder.release_unneeded(vertices.first(count), context);
    for (const VertexId v : vertices.first(count)) {
      if (!finder.is_free(v) && finder.find(v, &cycle)) return cycle;
    }
  }
  return cycle;
}

}  // namespace hccc
