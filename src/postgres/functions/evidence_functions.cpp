// hccc_explain, hccc_cycles and hccc_leads.
#include <array>

#include "api/lead_question.hpp"
#include "postgres/live/through.hpp"
#include "postgres/output/ring_writer.hpp"
#include "postgres/server/datums.hpp"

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
  SqlCall call(fcinfo, kExplain);
  EdgeTable table(call);
  RingWriter writer(table, returned_id_type(fcinfo, kWitnessColumn, call));
  ResultSet result(fcinfo);

  ask_explain(table.load(), call.analysis, call.context, [&](const Evidence& evidence) {
    result.add([&] {
      return std::array<Field, 6>{
          bigint(evidence.rank),          writer.id(evidence.vertex),
          bigint(evidence.cycles),        BoolGetDatum(evidence.cycles_exact),
          writer.array(evidence.witness), writer.hops(evidence.witness)};
    });
  });
  return 0;
}

HCCC_FUNCTION(hccc_cycles) {
  SqlCall call(fcinfo, kCycles);
  EdgeTable table(call);
  RingWriter writer(table, returned_id_type(fcinfo, kCycleColumn, call));
  ResultSet result(fcinfo);

  Vector<VertexId> through;
  Input input = load_for_through(
      table, {.look_up = [&] { through = find_through(call.analysis.options, table.ids()); }},
      call);
  ask_cycles(std::move(input), through, call.analysis, call.context, [&](const Ring& ring) {
    result.add([&] {
      return std::array<Field, 3>{Int32GetDatum(static_cast<int32>(ring.vertices.size())),
                                  writer.array(ring), writer.hops(ring)};
    });
  });
  return 0;
}

HCCC_FUNCTION(hccc_leads) {
  SqlCall call(fcinfo, kLeads);
  EdgeTable table(call);
  RingWriter writer(table, TEXTOID);
  ResultSet result(fcinfo);

  std::uint64_t rank = 0;
  const ValueKind time_kind = table.values().kinds().time;
  for (const Lead& lead : ask_leads(table.load(), time_kind, call.analysis, call.context)) {
    result.add([&] {
      return std::array<Field, 8>{bigint(++rank),
                                  Float8GetDatum(lead.score),
                                  Float8GetDatum(lead.by_chance),
                                  Int32GetDatum(static_cast<int32>(lead.ring.vertices.size())),
                                  writer.array(lead.ring),
                                  writer.hops(lead),
                                  numeric_field(lead.amount),
                                  text_datum({lead.reason.data(), lead.reason.size()})};
    });
  }
  return 0;
}

}  // namespace hccc::pg
