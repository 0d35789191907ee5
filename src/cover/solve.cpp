#include "cover/solve.hpp"

#include "cover/auto_cover.hpp"
#include "graph/error.hpp"
#include "graph/names.hpp"

namespace hccc {

void check_supported(const Request& request, bool /*has_costs*/, bool /*has_time*/) {
  if (request.algorithm != Algorithm::kAuto && request.algorithm != Algorithm::kExact) {
    throw Error(sqlstate::kNotSupported,
                "algorithm " + in_quotes(algorithm_name(request.algorithm)) + " is not available",
                "Use the algorithm \"auto\".");
  }
}

Solved solve(Input input, const Request& request, Context& context) {
  const Clock::time_point start = Clock::now();
  Solved solved;
  solved.input_vertices = input.edges.vertex_count();
  solved.input_edges = input.edges.edge_count();
  solved.problem = make_problem(std::move(input), request.rule, request.order, context);
  solved.solution = auto_cover(solved.problem, request, context);
  solved.solve_ms = milliseconds_since(start) - solved.solution.bound_ms;
  return solved;
}

}  // namespace hccc
