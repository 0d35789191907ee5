#include "evidence/counts.hpp"

#include "base/sorting.hpp"
#include "evidence/rings.hpp"

namespace hccc {
namespace {

// About a second on a small graph, and a few passes' worth of time on a large one.
constexpr std::uint64_t kBaseCountingWork = 400'000'000;
constexpr std::uint64_t kCountingWorkPerEdge = 64;

}  // namespace

// Each round gives all unfinished vertices the same share, so that capped counts are comparable.
// The first is short: it finishes the cheap vertices, and leaves the rest of the work to the hubs.
Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> vertices,
                                Context& context, std::optional<std::uint64_t> most_work) {
  std::uint64_t work = most_work.value_or(
      kBaseCountingWork + kCountingWorkPerEdge * problem.finder->graph().edge_count());
  constexpr std::uint64_t kRoundDivisors[] = {16, 4, 1};
  const std::unique_ptr<CycleWalker> walker = make_walker(problem, context);
  for (const VertexId v : numbers_below(problem.finder->vertex_count(), context)) walker->admit(v);
  Vector<CycleCount> counts(vertices.size(), {.exact = false});
  Vector<VertexId> unfinished = numbers_below(static_cast<VertexId>(vertices.size()), context);
  for (const std::uint64_t divisor : kRoundDivisors) {
    if (unfinished.empty()) break;
    context.begin_phase("counting cycles", unfinished.size());
    const std::uint64_t share = work / divisor / unfinished.size();
    for (const VertexId i : unfinished) {
      counts[i] = walker->count(vertices[i], share);
      work -= counts[i].work;
      context.advance(1);
    }
    std::erase_if(unfinished, [&](VertexId i) { return counts[i].exact; });
  }
  // A count that was cut short can have missed every cycle.
  for (const VertexId i : unfinished) {
    if (counts[i].cycles == 0 && problem.finder->find(vertices[i])) counts[i].cycles = 1;
  }
  return counts;
}

}  // namespace hccc
