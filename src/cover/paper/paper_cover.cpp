#include "cover/paper/paper_cover.hpp"

#include "base/sorting.hpp"
#include "cover/auto_cover.hpp"
#include "cover/cover_edits.hpp"
#include "cover/paper/steps.hpp"
#include "cycles/plain/depth_first_search.hpp"

namespace hccc {
namespace {

// BUR, the bottom-up algorithm of Peng et al. Each cycle found gives its vertices a hit, and the
// one with the most hits so far joins the cover; of equals, the first on the cycle.
//
// Valid: the search leaves a vertex only when it is covered or on no uncovered cycle. Not minimal:
// later choices may cover all that an earlier one did. BUR+ prunes the result.
//
// Needs a finder in which no vertex is free. Returns the cover in the order of choice.
template <class Finder>
Vector<VertexId> bottom_up(Finder& finder, std::span<const VertexId> order, Context& context) {
  Buffer<std::uint32_t> hits(order.size());
  Vector<VertexId> chosen;
  cover_each_cycle(finder, order, context, [&](const Cycle& cycle) {
    for (const VertexId v : cycle) ++hits[v];
    chosen.push_back(*std::ranges::max_element(cycle, {}, [&](VertexId v) { return hits[v]; }));
    finder.block(chosen.back());
  });
  return chosen;
}

Pruning pruning_of(Algorithm algorithm) {
  if (algorithm == Algorithm::kTdbPlusPlus) return Pruning::kBlocksAndFilter;
  return algorithm == Algorithm::kTdbPlus ? Pruning::kBlocks : Pruning::kNone;
}

template <class Finder>
Vector<VertexId> run_algorithm(Finder& finder, VertexId count, const SolverSettings& settings,
                               Context& context) {
  Vector<VertexId> order = numbers_below(count, context);
  // Top-down frees vertices in its order, and the others cover them in theirs. So to favour hubs,
  // one takes them last and the others first. Otherwise each leaf would search past every hub.
  if (!is_top_down(settings.algorithm) && settings.order == VertexOrder::kDegree) {
    std::ranges::reverse(order);
  }
  switch (settings.algorithm) {
    case Algorithm::kBur:
      bottom_up(finder, order, context);
      break;
    case Algorithm::kBurPlus:
      prune(finder, bottom_up(finder, order, context), context);
      break;
    case Algorithm::kDarcDv:
      darc(finder, order, context);
      break;
    default:
      prune(finder, order, context);
  }
  Meter meter(context);
  Vector<VertexId> cover;
  for (VertexId v = 0; v < count; ++v) {
    if (!finder.is_free(v)) cover.push_back(v);
    meter.add(1);
  }
  return cover;
}

}  // namespace

bool is_top_down(Algorithm algorithm) {
  return algorithm == Algorithm::kTdb || algorithm == Algorithm::kTdbPlus ||
         algorithm == Algorithm::kTdbPlusPlus;
}

Solution paper_cover(Problem& problem, const SolverSettings& settings, Context& context) {
  CycleFinder& finder = *problem.finder;
  Solution solution;
  if (problem.is_timed) {
    solution.cover = run_algorithm(finder, finder.vertex_count(), settings, context);
  } else {
    DepthFirstSearch search(finder.graph(), settings.rule, pruning_of(settings.algorithm), context);
    solution.cover = run_algorithm(search, finder.vertex_count(), settings, context);
  }

  // Only the bound and the witnesses need the problem's finder, so bringing it up to date is
  // charged to the bound: the search's time stays comparable with that of `auto`.
  const Clock::time_point start = Clock::now();
  if (!problem.is_timed) set_cover(finder, solution.cover);
  if (settings.wants_bound) prove_bound(problem, settings, solution, context);
  solution.bound_ms = milliseconds_since(start);
  return solution;
}

}  // namespace hccc
