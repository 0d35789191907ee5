// hccc_cover, hccc_summary, hccc_verify, hccc_edge_cover and hccc_order.
#include <array>

#include "postgres/ids/id_array.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/output/summary.hpp"

namespace hccc::pg {

HCCC_FUNCTION(hccc_cover) {
  SqlCall call(fcinfo, kCover);
  EdgeTable table(call);
  const IdWriter writer(table.ids(), call.arguments.type("id_type"));
  ResultSet result(fcinfo);

  Vector<VertexId> cover = ask_cover(table.load(), call.analysis, call.context);
  table.ids().sort_for_output(cover);
  for (const VertexId v : cover) result.add([&] { return std::array{Field(writer.id(v))}; });
  return 0;
}

HCCC_FUNCTION(hccc_summary) {
  SqlCall call(fcinfo, kSummary);
  EdgeTable table(call);
  const CoverSummary summary = ask_summary(table.load(), call.analysis, call.context);
  return single_row(fcinfo, summary_fields(call, summary));
}

HCCC_FUNCTION(hccc_verify) {
  SqlCall call(fcinfo, kVerify);
  const IdArray claimed(call.arguments, "cover");
  EdgeTable table(call);
  const IdWriter writer(table.ids(), claimed.element_type());

  Vector<VertexId> cover;
  Input input = table.load({.look_up = [&] { cover = claimed.find_in(table.ids()); }});
  const auto [uncovered, redundant] =
      ask_verify(std::move(input), cover, call.analysis, call.context);
  const bool valid = uncovered.empty();
  return single_row(fcinfo, {BoolGetDatum(valid), BoolGetDatum(valid && !redundant),
                             valid ? Field() : writer.array(uncovered),
                             redundant ? claimed[*redundant] : Field()});
}

HCCC_FUNCTION(hccc_edge_cover) {
  SqlCall call(fcinfo, kEdgeCover);
  EdgeTable table(call);
  const IdWriter writer(table.ids(), returned_id_type(fcinfo, 0, call));
  ResultSet result(fcinfo);

  const auto sort = [&](std::span<VertexId> vertices) { table.ids().sort_for_output(vertices); };
  for (const Edge edge : ask_edge_cover(table.load(), sort, call.analysis, call.context)) {
    result.add([&] {
      return std::array{Field(writer.id(edge.source)), Field(writer.id(edge.target))};
    });
  }
  return 0;
}

HCCC_FUNCTION(hccc_order) {
  SqlCall call(fcinfo, kOrder);
  EdgeTable table(call);
  call.analysis.targets_go_first = table.ends().parts().target_is_prerequisite;
  const IdWriter writer(table.ids(), TEXTOID);
  ResultSet result(fcinfo);

  const auto sort = [&](std::span<VertexId> vertices) { table.ids().sort_for_output(vertices); };
  ask_order(table.load(), sort, call.analysis, call.context, [&](auto batch) {
    for (const OrderedVertex& entry : batch) table.ids().prefetch(entry.vertex);
    for (const OrderedVertex& entry : batch) {
      result.add([&] {
        return std::array<Field, 4>{bigint(entry.rank), writer.id(entry.vertex),
                                    Int32GetDatum(static_cast<int32>(entry.level)),
                                    entry.tangle > 0 ? bigint(entry.tangle) : Field()};
      });
    }
  });
  return 0;
}

}  // namespace hccc::pg
