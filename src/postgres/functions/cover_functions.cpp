// hccc_cover and hccc_summary.
#include <array>
#include <cmath>

#include "postgres/functions/cover_functions.hpp"

namespace hccc::pg {

Request cover_request(const Call& call) {
  const Request request = call.request();
  check_supported(request, call.arguments.relation("costs").has_value(), call.options.has("time"));
  return request;
}

Summary summary_fields(const Call& call, const EdgeTable& table, const Solved& solved) {
  const Solution& solution = solved.solution;
  const auto count = [](std::uint64_t value) { return Int64GetDatum(static_cast<int64>(value)); };
  const auto duration = [](double ms) { return Float8GetDatum(std::round(ms * 1000) / 1000); };
  return {count(solved.input_vertices),
          count(solved.input_edges),
          count(table.rows_skipped()),
          count(solution.cover.size()),
          Float8GetDatum(solved.problem.cost(solution.cover)),
          Float8GetDatum(solution.lower_bound),
          BoolGetDatum(solution.optimal),
          duration(table.load_ms()),
          duration(solved.solve_ms),
          duration(solution.bound_ms),
          count(call.memory.peak_bytes())};
}

HCCC_FUNCTION(hccc_cover) {
  Call call(fcinfo);
  const Request request = cover_request(call);
  EdgeTable table(call);
  const IdWriter writer(table.ids(), call.arguments.type("id_type"));
  ResultSet result(fcinfo);

  const Solved solved = solve(table.load(), request, call.context);
  Vector<VertexId> cover = solved.problem.to_input(solved.solution.cover);
  table.ids().sort_for_output(cover);
  for (const VertexId v : cover) result.add([&] { return std::array{Field(writer.id(v))}; });
  return 0;
}

HCCC_FUNCTION(hccc_summary) {
  Call call(fcinfo);
  Request request = cover_request(call);
  request.wants_bound = true;
  EdgeTable table(call);

  const Solved solved = solve(table.load(), request, call.context);
  return single_row(fcinfo, summary_fields(call, table, solved));
}

}  // namespace hccc::pg
