// hccc_explain and hccc_cycles.
#include <array>

#include "evidence/evidence.hpp"
#include "evidence/listing.hpp"
#include "postgres/functions/cover_functions.hpp"
#include "postgres/output/ring_writer.hpp"

namespace hccc::pg {
namespace {

constexpr int kWitnessColumn = 4;
constexpr int kCycleColumn = 1;

Vector<VertexId> find_through(const Options& options, const IdColumn& ids) {
  ScratchMemory scratch;
  Vector<VertexId> vertices;
  for (const std::string& id : options.list("through")) {
    scratch.run([&] { vertices.push_back(ids.find_text(id.c_str())); });
    service_interrupts();
  }
  return vertices;
}

}  // namespace

HCCC_FUNCTION(hccc_explain) {
  Call call(fcinfo);
  const Request request = cover_request(call);
  EdgeTable table(call, Hops::kShown);
  RingWriter writer(table, returned_id_type(fcinfo, kWitnessColumn, call));
  ResultSet result(fcinfo);

  Solved solved = solve(table.load(), request, call.context);
  explain_cover(solved.problem, call.context, [&](const Evidence& evidence) {
    result.add([&] {
      return std::array<Field, 6>{Int64GetDatum(static_cast<int64>(evidence.rank)),
                                  writer.id(evidence.vertex),
                                  Int64GetDatum(static_cast<int64>(evidence.cycles)),
                                  BoolGetDatum(evidence.cycles_exact),
                                  writer.array(evidence.witness),
                                  writer.hops(evidence.witness)};
    });
  });
  return 0;
}

HCCC_FUNCTION(hccc_cycles) {
  Call call(fcinfo);
  const Request request = call.request();
  Listing listing;
  if (const auto most = call.options.number("max_cycles")) {
    listing.max_cycles = checked_max_cycles(*most);
  }
  EdgeTable table(call, Hops::kShown);
  RingWriter writer(table, returned_id_type(fcinfo, kCycleColumn, call));
  ResultSet result(fcinfo);

  Input input = table.load([&] {
    if (call.options.has("through")) listing.through = find_through(call.options, table.ids());
  });
  Problem problem =
      make_problem(std::move(input), request.rule, VertexOrder::kDegree, call.context);
  list_cycles(problem, listing, call.context, [&](const Ring& ring) {
    result.add([&] {
      return std::array<Field, 3>{Int32GetDatum(static_cast<int32>(ring.vertices.size())),
                                  writer.array(ring), writer.hops(ring)};
    });
  });
  return 0;
}

}  // namespace hccc::pg
