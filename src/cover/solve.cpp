#include "cover/solve.hpp"

#include "cover/auto_cover.hpp"
#include "cover/paper_cover.hpp"
#include "graph/error.hpp"
#include "graph/names.hpp"

namespace hccc {
namespace {

bool is_from_paper(Algorithm algorithm) {
  return algorithm != Algorithm::kAuto && algorithm != Algorithm::kExact;
}

Solution solve_as_paper(Problem& problem, const Request& request, Context& context) {
  CycleFinder& finder = *problem.finder;
  Solution solution;
  solution.cover = paper_cover(finder, request, context);

  // Only the bound and the witnesses need the problem's finder, so setting it up is charged to the
  // bound: the search's time stays comparable with that of `auto`.
  const Clock::time_point start = Clock::now();
  auto next_covered = solution.cover.begin();
  for (VertexId v = 0, count = finder.vertex_count(); v < count; ++v) {
    if (next_covered != solution.cover.end() && *next_covered == v) {
      ++next_covered;
    } else {
      finder.release(v);
    }
  }
  if (request.wants_bound) prove_bound(problem, request, solution, context);
  solution.bound_ms = milliseconds_since(start);
  return solution;
}

}  // namespace

void check_supported(const Request& request, bool has_costs, bool has_time) {
  if (!is_from_paper(request.algorithm)) return;
  const auto refuse = [&](const char* what, const char* hint) {
    return Error(
        sqlstate::kNotSupported,
        "algorithm " + in_quotes(algorithm_name(request.algorithm)) + " does not support " + what,
        hint);
  };
  if (has_costs) throw refuse("costs", "Use the algorithm \"auto\", or leave costs out.");
  if (has_time) {
    throw refuse("time-ordered cycles",
                 "Use the algorithm \"auto\", or leave the option \"time\" out.");
  }
  if (request.deadline) {
    throw refuse("time_limit",
                 "Use the algorithm \"auto\", or set statement_timeout to cancel a long run.");
  }
  if (request.effort.value_or(0) > 1) {
    throw refuse("an effort above 1",
                 "Use the algorithm \"auto\", or leave the option \"effort\" out.");
  }
}

Solved solve(Input input, const Request& request, Context& context) {
  const Clock::time_point start = Clock::now();
  Solved solved;
  solved.input_vertices = input.edges.vertex_count();
  solved.input_edges = input.edges.edge_count();
  solved.problem = make_problem(std::move(input), request.rule, request.order, context);
  solved.solution = is_from_paper(request.algorithm)
                        ? solve_as_paper(solved.problem, request, context)
                        : auto_cover(solved.problem, request, context);
  solved.solve_ms = milliseconds_since(start) - solved.solution.bound_ms;
  return solved;
}

}  // namespace hccc
