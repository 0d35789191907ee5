#include "graph/adjacency.hpp"

namespace hccc {

VertexId Adjacency::split(std::size_t part, std::size_t parts) const {
  if (part == parts) return vertex_count();
  const EdgeIndex* first =
      std::lower_bound(offsets.begin(), offsets.end(), edge_count() / parts * part);
  return static_cast<VertexId>(first - offsets.begin());
}

unsigned lanes_with_arrays(EdgeIndex edges, VertexId vertices, const Context& context) {
  const EdgeIndex affordable = 2 + edges / (EdgeIndex{vertices} * 8 + 1);
  return static_cast<unsigned>(std::min<EdgeIndex>(context.lanes_for(edges), affordable));
}

Adjacency transpose(const Adjacency& lists, Context& context) {
  const unsigned parts = lanes_with_arrays(lists.edge_count(), lists.vertex_count(), context);
  return group_edges(lists.vertex_count(), parts, context, [&](std::size_t part, auto emit) {
    Meter meter(context);
    const VertexId end = lists.split(part + 1, parts);
    for (VertexId v = lists.split(part, parts); v < end; ++v) {
      for (const VertexId neighbour : lists[v]) emit(neighbour, v);
      meter.add(lists.degree(v) + 1);
    }
  });
}

}  // namespace hccc
