// hccc_rows, hccc_vertices and hccc_profile.
#include <array>

#include "api/questions.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/input/row_store.hpp"
#include "postgres/output/results.hpp"

extern "C" {
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

// The table or view of the row type, or the query.
RowSource source_of_rows(const Arguments& arguments) {
  const Oid type = arguments.type("row_type");
  const Oid relation = server([&] { return get_typ_typrelid(type); });
  if (relation == InvalidOid) {
    throw Error(sqlstate::kTypeMismatch,
                "row_type must be the row type of a table or view, not " + type_name(type),
                "Pass a NULL of that type, as in hccc_rows(NULL::transfers).");
  }
  const std::optional<std::string> query = arguments.text("query");
  RowSource source = query ? RowSource::of_query(*query) : RowSource::of_relation(relation);
  source.take_row_type(type, server([&] { return lookup_rowtype_tupdesc_copy(type, -1); }));
  return source;
}

Field float_field(std::optional<double> value) {
  return value ? Field(Float8GetDatum(*value)) : std::nullopt;
}

}  // namespace

HCCC_FUNCTION(hccc_rows) {
  SqlCall call(fcinfo, kRows);
  EdgeTable table(call, source_of_rows(call.arguments));
  server([&] { InitMaterializedSRF(fcinfo, MAT_SRF_BLESS); });
  const auto* result = reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);

  RowStore store(result->setDesc, result->setResult, table.ends().list_end().has_value());
  const Vector<RowNumber> rows =
      ask_rows(table.load({.store = &store}), call.analysis, call.context);
  store.hand_over(table.ledger(), rows);
  return 0;
}

HCCC_FUNCTION(hccc_vertices) {
  SqlCall call(fcinfo, kVertices);
  EdgeTable table(call);
  const IdWriter writer(table.ids(), TEXTOID);
  ResultSet result(fcinfo);

  std::uint64_t rank = 0;
  const VertexReport report = ask_vertices(table.load(), call.analysis, call.context);
  for (const RingVertex& entry : report.rings.vertices) {
    result.add([&] {
      return std::array<Field, 7>{bigint(++rank),
                                  writer.id(entry.vertex),
                                  bigint(entry.ring_group),
                                  BoolGetDatum(entry.in_cover),
                                  bigint(entry.ring_rows),
                                  numeric_field(entry.amount),
                                  float_field(entry.tolerance)};
    });
  }
  return 0;
}

HCCC_FUNCTION(hccc_profile) {
  SqlCall call(fcinfo, kProfile);
  EdgeTable table(call);
  ResultSet result(fcinfo);

  for (const ProfileStep& step : ask_profile(table.load(), call.analysis, call.context)) {
    result.add([&] {
      return std::array<Field, 5>{float_field(step.tolerance), bigint(step.real.vertices),
                                  bigint(step.real.ring_rows), bigint(step.by_chance.vertices),
                                  bigint(step.by_chance.ring_rows)};
    });
  }
  return 0;
}

}  // namespace hccc::pg
