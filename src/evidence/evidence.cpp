#include "evidence/evidence.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

// About a second on a small graph, and a few passes' worth of time on a large one.
constexpr std::uint64_t kBaseCountingWork = 400'000'000;
constexpr std::uint64_t kCountingWorkPerEdge = 64;

// Each round gives all unfinished vertices the same share, so that capped counts are comparable.
// The first is short: it finishes the cheap vertices, and leaves the rest of the work to the hubs.
Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> cover,
                                std::uint64_t work, Context& context) {
  constexpr std::uint64_t kRoundDivisors[] = {16, 4, 1};
  const std::unique_ptr<CycleWalker> walker = make_walker(problem, context);
  for (const VertexId v : numbers_below(problem.finder->vertex_count(), context)) walker->admit(v);
  Vector<CycleCount> counts(cover.size(), {.exact = false});
  Vector<VertexId> unfinished = numbers_below(static_cast<VertexId>(cover.size()), context);
  for (const std::uint64_t divisor : kRoundDivisors) {
    if (unfinished.empty()) break;
    context.begin_phase("counting cycles", unfinished.size());
    const std::uint64_t share = work / divisor / unfinished.size();
    for (const VertexId i : unfinished) {
      counts[i] = walker->count(cover[i], share);
      work -= counts[i].work;
      context.advance(1);
    }
    std::erase_if(unfinished, [&](VertexId i) { return counts[i].exact; });
  }
  // A count that was cut short can have missed every cycle.
  for (const VertexId i : unfinished) {
    if (counts[i].cycles == 0 && problem.finder->find(cover[i])) counts[i].cycles = 1;
  }
  return counts;
}

}  // namespace

void explain_cover(Problem& problem, Context& context,
                   const std::function<void(const Evidence&)>& receive,
                   std::optional<std::uint64_t> counting_work) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> cover = problem.in_id_order(finder.cover(), context);
  const std::uint64_t edges = finder.graph().edge_count();
  const Vector<CycleCount> counts = count_cycles(
      problem, cover, counting_work.value_or(kBaseCountingWork + kCountingWorkPerEdge * edges),
      context);
  Vector<VertexId> ranking = numbers_below(static_cast<VertexId>(cover.size()), context);
  sort_by_key(
      ranking, [&](VertexId i) { return ~counts[i].cycles; }, context);

  context.begin_phase("finding witnesses", cover.size());
  RingMaker rings(problem, context);
  Evidence evidence;
  Cycle cycle;
  for (const VertexId i : ranking) {
    ++evidence.rank;
    evidence.vertex = problem.input_vertex[cover[i]];
    evidence.cycles = counts[i].cycles;
    evidence.cycles_exact = counts[i].exact;
    evidence.witness = finder.find(cover[i], &cycle) ? rings.as_given(cycle) : Ring();
    receive(evidence);
    context.advance(1);
  }
}

}  // namespace hccc
