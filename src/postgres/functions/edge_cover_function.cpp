// hccc_edge_cover.
#include <array>

#include "cover/edges/edge_cover.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

HCCC_FUNCTION(hccc_edge_cover) {
  Call call(fcinfo);
  const Request request = call.request(parse_edge_algorithm);
  check_edge_cover_supported(request, call.options.has("time"));
  EdgeTable table(call);
  const IdWriter writer(table.ids(), returned_id_type(fcinfo, 0, call));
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
