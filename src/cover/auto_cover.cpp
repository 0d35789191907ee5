#include "cover/auto_cover.hpp"

#include "cover/first_pass.hpp"

namespace hccc {

Solution auto_cover(Problem& problem, const Request& request, Context& context) {
  run_first_pass(problem, context);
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
