// hccc_edge_cover.
#include <array>

#include "cover/edge_cover.hpp"
#include "postgres/edge_table.hpp"
#include "postgres/results.hpp"

namespace hccc::pg {
namespace {

// The overload that the server chose decides it. The install script says why.
Oid type_of_ends(FunctionCallInfo fcinfo, const Call& call) {
  TupleDesc shape = nullptr;
  server([&] { get_call_result_type(fcinfo, nullptr, &shape); });
  const Oid declared = TupleDescAttr(shape, 0)->atttypid;
  if (const Oid asked = call.arguments.type("id_type"); asked != declared) {
    call.context.notice("hccc_edge_cover returns these ids as " + type_name(declared) +
                            ", not as " + type_name(asked),
                        "Cast the result. For integer, numeric or uuid ids, pass both edges and k "
                        "(edges may be NULL), and id_type by name.");
  }
  return declared;
}

}  // namespace

HCCC_FUNCTION(hccc_edge_cover) {
  Call call(fcinfo);
  const Request request = call.request(parse_edge_algorithm);
  check_edge_cover_supported(request, call.options.has("time"));
  EdgeTable table(call);
  const IdWriter writer(table.ids(), type_of_ends(fcinfo, call));
  ResultSet result(fcinfo);

  Vector<Edge> cover = edge_cover(table.load(), request, call.context);
  sort_edges(
      cover, table.ids().space().size(),
      [&](std::span<VertexId> vertices) { table.ids().sort_for_output(vertices); }, call.context);
  for (const Edge edge : cover) {
    result.add([&] {
      return std::array{Field(writer.id(edge.source)), Field(writer.id(edge.target))};
    });
  }
  return 0;
}

}  // namespace hccc::pg
