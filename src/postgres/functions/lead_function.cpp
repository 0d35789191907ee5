// hccc_leads.
#include <array>

#include "api/lead_question.hpp"
#include "postgres/output/ring_writer.hpp"
#include "postgres/server/datums.hpp"

namespace hccc::pg {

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
