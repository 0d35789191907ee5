#include "graph/graph.hpp"

#include "graph/id_tables.hpp"

namespace hccc {

Graph induced_subgraph(const Graph& graph, std::span<const VertexId> vertices, Context& context) {
  const auto count = static_cast<VertexId>(vertices.size());
  Meter meter(context);
  Graph part;
  part.has_loop = Buffer<std::uint8_t>(count);
  IntegerIds position(context);
  for (VertexId i = 0; i < count; ++i) {
    position.intern(vertices[i]);
    part.has_loop[i] = graph.has_loop[vertices[i]];
    meter.add(1);
  }
  part.in = group_edges(count, 1, context, [&](std::size_t /*part*/, auto emit) {
    for (VertexId i = 0; i < count; ++i) {
      for (const VertexId neighbour : graph.out[vertices[i]]) {
        const VertexId j = position.find(neighbour);
        if (j != kNoVertex) emit(j, i);
        meter.add(1);
      }
    }
  });
  part.out = transpose(part.in, context);
  return part;
}

}  // namespace hccc
