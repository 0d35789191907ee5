#include "cover/solve.hpp"

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"
#include "cover/auto_cover.hpp"
#include "cover/paper/paper_cover.hpp"

namespace hccc {
namespace {

bool is_from_paper(Algorithm algorithm) {
  return algorithm != Algorithm::kAuto && algorithm != Algorithm::kExact;
}

}  // namespace

void check_supported(const SolverSettings& settings, bool has_costs, bool has_row_rule) {
  if (!is_from_paper(settings.algorithm)) return;
  const auto refuse = [&](const std::string& what, const std::string& hint) {
    return Error(
        sqlstate::kNotSupported,
        "algorithm " + in_quotes(algorithm_name(settings.algorithm)) + " does not support " + what,
        hint);
  };
  if (has_costs) throw refuse("costs", "Use the algorithm \"auto\", or leave costs out.");
  if (has_row_rule && is_top_down(settings.algorithm)) {
    throw refuse("rules for times, amounts or groups",
                 "Use the algorithm \"auto\" or \"bur+\", or leave those options out.");
  }
  if (settings.deadline) {
    throw refuse(term::bare("time_limit"),
                 "Use the algorithm \"auto\", or set statement_timeout to cancel a long run.");
  }
  if (settings.effort.value_or(0) > 1) {
    throw refuse("an effort above 1",
                 "Use the algorithm \"auto\", or leave " + term::the_option("effort") + " out.");
  }
}

Solved solve(Input input, const SolverSettings& settings, Context& context) {
  Solved solved = pose(std::move(input), settings, context);
  solve_posed(solved, settings, context);
  return solved;
}

Solved pose(Input input, const SolverSettings& settings, Context& context) {
  const Clock::time_point start = Clock::now();
  Solved solved;
  solved.input_vertices = input.ids->size();
  solved.input_edges = input.edges.edge_count();
  solved.problem = make_problem(std::move(input), settings.rule, settings.order, context);
  solved.solve_ms = milliseconds_since(start);
  return solved;
}

void solve_posed(Solved& solved, const SolverSettings& settings, Context& context) {
  const Clock::time_point start = Clock::now();
  solved.solution = is_from_paper(settings.algorithm)
                        ? paper_cover(solved.problem, settings, context)
                        : auto_cover(solved.problem, settings, context);
  solved.solve_ms += milliseconds_since(start) - solved.solution.bound_ms;
}

}  // namespace hccc
