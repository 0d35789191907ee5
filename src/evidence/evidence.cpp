#include "evidence/evidence.hpp"

#include "base/sorting.hpp"
#include "evidence/counts.hpp"
#include "evidence/ring_vertices.hpp"

namespace hccc {

void explain_cover(Problem& problem, Context& context,
                   const std::function<void(const Evidence&)>& receive, RankBy rank_by,
                   const Precedent* precedent) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> cover = problem.in_id_order(finder.cover(), context);
  Vector<float> reach(cover.size());
  const Vector<CycleCount> counts = precedent != nullptr
                                        ? count_changed(problem, cover, *precedent, reach, context)
                                        : count_cycles(problem, cover, context);
  Vector<VertexId> ranking = numbers_below(static_cast<VertexId>(cover.size()), context);
  if (rank_by == RankBy::kCycles) {
    notify_cut_counts(counts, context);
    sort_by_key(
        ranking, [&](VertexId i) { return ~counts[i].cycles; }, context);
  } else if (!cover.empty()) {
    const Buffer<VertexId> standing = standings(problem, rank_by, context);
    sort_by_key(
        ranking, [&](VertexId i) { return ~standing[problem.input_vertex[cover[i]]]; }, context);
  }

  context.begin_phase("finding witnesses", cover.size());
  RingMaker rings(problem, context);
  Evidence evidence;
  Cycle cycle;
  for (const VertexId i : ranking) {
    ++evidence.rank;
    evidence.vertex = problem.input_vertex[cover[i]];
    evidence.cycles = counts[i].cycles;
    evidence.cycles_exact = counts[i].exact;
    evidence.reach = reach[i];
    evidence.witness = finder.find(cover[i], &cycle) ? rings.as_given(cycle) : Ring();
    receive(evidence);
    context.advance(1);
  }
}

}  // namespace hccc
