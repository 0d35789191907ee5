#include "cover/solve.hpp"

#include "base/error.hpp"
#include "base/names.hpp"
#include "cover/auto_cover.hpp"
#include "cover/paper/paper_cover.hpp"

namespace hccc {
namespace {

bool is_from_paper(Algorithm algorithm) {
  return algorithm != Algorithm::kAuto && algorithm != Algorithm::kExact;
}

}  // namespace

void check_supported(const Request& request, bool has_costs, bool has_row_rule) {
  if (!is_from_paper(request.algorithm)) return;
  const auto refuse = [&](const char* what, const char* hint) {
    return Error(
        sqlstate::kNotSupported,
        "algorithm " + in_quotes(algorithm_name(request.algorithm)) + " does not support " + what,
        hint);
  };
  if (has_costs) throw refuse("costs", "Use the algorithm \"auto\", or leave costs out.");
  if (has_row_rule && is_top_down(request.algorithm)) {
    throw refuse("rules for times, amounts or groups",
                 "Use the algorithm \"auto\" or \"bur+\", or leave those options out.");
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
  Solved solved = pose(std::move(input), request, context);
  solve_posed(solved, request, context);
  return solved;
}

Solved pose(Input input, const Request& request, Context& context) {
  const Clock::time_point start = Clock::now();
  Solved solved;
  solved.input_vertices = input.ids->size();
  solved.input_edges = input.edges.edge_count();
  solved.problem = make_problem(std::move(input), request.rule, request.order, context);
  solved.solve_ms = milliseconds_since(start);
  return solved;
}

void solve_posed(Solved& solved, const Request& request, Context& context) {
  const Clock::time_point start = Clock::now();
  solved.solution = is_from_paper(request.algorithm) ? paper_cover(solved.problem, request, context)
                                                     : auto_cover(solved.problem, request, context);
  solved.solve_ms += milliseconds_since(start) - solved.solution.bound_ms;
}

}  // namespace hccc
