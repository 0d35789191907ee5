#include "cover/auto_cover.hpp"

#include "cover/cover_edits.hpp"
#include "cover/crossover.hpp"
#include "cover/first_pass.hpp"
#include "cover/swap_search.hpp"

namespace hccc {

void improve_cover(Problem& problem, const Request& request, Context& context) {
  const std::uint64_t unit = 30 * problem.finder->graph().edge_count() + 100'000;
  const int rounds = request.effort.value_or(request.deadline ? kMaxEffort : 1);
  context.begin_phase("improving the cover", rounds);
  Random random(1);
  for (int round = 0; round < rounds && !has_passed(request.deadline); ++round) {
    const Vector<VertexId> best = problem.finder->cover();
    Budget budget(unit, request.deadline, context);
    anneal_by_swaps(problem, {0.2, 0.08}, random, budget);
    if (round > 0) {
      Budget merging(kNoWorkLimit, request.deadline, context);
      adopt_better_parts(problem, best, merging);
    }
    if (problem.cost(problem.finder->cover()) >= problem.cost(best))
      set_cover(*problem.finder, best);
    context.advance(1);
  }
}

Solution auto_cover(Problem& problem, const Request& request, Context& context) {
  run_first_pass(problem, context);
  improve_cover(problem, request, context);
  Solution solution;
  solution.cover = problem.finder->cover();
  if (request.wants_bound) prove_bound(problem, request, solution, context);
  return solution;
}

// Cycles that share no vertex each need a cover vertex of their own.
void prove_bound(Problem& problem, const Request& /*request*/, Solution& solution,
                 Context& context) {
  const Clock::time_point start = Clock::now();
  context.begin_phase("proving a bound", solution.cover.size());
  CycleFinder& finder = *problem.finder;
  Vector<VertexId> used;
  Cycle cycle;
  for (const VertexId v : solution.cover) {
    context.advance(1);
    if (!finder.find(v, &cycle)) continue;
    double cheapest = problem.cost(v);
    for (const VertexId u : std::span(cycle).subspan(1)) {
      cheapest = std::min(cheapest, problem.cost(u));
      finder.block(u);
      used.push_back(u);
    }
    solution.lower_bound += cheapest;
  }
  for (const VertexId u : used) finder.release(u);
  solution.optimal = solution.lower_bound >= problem.cost(solution.cover);
  solution.bound_ms = milliseconds_since(start);
}

}  // namespace hccc
