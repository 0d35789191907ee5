#include "cover/first_pass.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "cover/arrangement/acyclic_set.hpp"
#include "cover/cover_edits.hpp"

namespace hccc {
namespace {

// A graph has a direction if its backward edges have at most one end in so many vertices.
constexpr std::size_t kVerticesPerStray = 128;
// What the plain pass may take where searches can be long.
constexpr std::uint64_t kPassWorkPerEdge = 16;
constexpr std::uint64_t kLeastPassWork = 12'000'000;

// False if the searches took too long.
bool try_plain_pass(CycleFinder& finder, std::span<const VertexId> vertices, Context& context) {
  std::uint64_t work_left = kPassWorkPerEdge * finder.graph().edge_count() + kLeastPassWork;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const std::uint64_t before = finder.work();
    if (!finder.find(vertices[i])) finder.release(vertices[i]);
    if (finder.work() - before > work_left) return false;
    work_left -= finder.work() - before;
    context.set_progress(i);
  }
  return true;
}

// For long cycles. Leaves a valid cover, and returns those of its vertices that still need a test.
Vector<VertexId> narrow_down(Problem& problem, std::span<const VertexId> vertices,
                             Context& context) {
  CycleFinder& finder = *problem.finder;
  std::optional<Vector<VertexId>> cover = ends_of_backward_edges(problem, context);
  const double cost = cover ? problem.cost(*cover) : HUGE_VAL;
  if (!cover || cover->size() * kVerticesPerStray > finder.vertex_count()) {
    if (try_plain_pass(finder, vertices, context)) {
      if (!cover || problem.cost(finder.cover()) <= cost) return {};
    } else if (auto hubs = hubs_to_remove(problem, cost, context)) {
      cover = std::move(hubs);
    }
  }
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): with no cost to beat, there are hubs.
  Vector<VertexId> open = std::move(*cover);
  Vector<VertexId> ascending = open;
  interruptible_sort(ascending, context);
  set_cover(finder, ascending);
  return open;
}

}  // namespace

Vector<VertexId> release_protected(Problem& problem, Context& context) {
  CycleFinder& finder = *problem.finder;
  Vector<VertexId> vertices = numbers_below(finder.vertex_count(), context);
  if (problem.costs.empty()) return vertices;
  Vector<VertexId> protected_vertices = vertices;
  std::erase_if(protected_vertices, [&](VertexId v) { return !std::isinf(problem.costs[v]); });
  const Cycle cycle = release_or_find_cycle(finder, protected_vertices, context);
  if (!cycle.empty()) {
    throw Error(sqlstate::kInvalidParameter,
                "a cycle has only protected vertices: " + problem.describe(cycle),
                "Give one of them a finite cost, or leave one of these edges out.");
  }
  std::erase_if(vertices, [&](VertexId v) { return finder.is_free(v); });
  return vertices;
}

void run_first_pass(Problem& problem, Context& context, VertexOrder order) {
  CycleFinder& finder = *problem.finder;
  context.begin_phase("finding a cover", finder.vertex_count());
  Vector<VertexId> open = release_protected(problem, context);
  if (order == VertexOrder::kDegree && finder.counts_every_cycle() &&
      finder.rule().hop_limit > kLongHopLimit) {
    open = narrow_down(problem, open, context);
    context.begin_phase("finding a cover", open.size());
  }
  finder.release_unneeded(open, context);
}

}  // namespace hccc
