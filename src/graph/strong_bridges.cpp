#include "graph/strong_bridges.hpp"

namespace hccc {
namespace {

// A depth-first forest. All but `number` go by those numbers, which count from 1.
struct Preorder {
  Buffer<VertexId> number;
  Buffer<VertexId> vertex;
  // 0 for a root.
  Buffer<VertexId> parent;
};

Preorder preorder_of(const Adjacency& out, Context& context) {
  Meter meter(context);
  const std::size_t size = std::size_t{out.vertex_count()} + 1;
  Preorder order{resident_buffer<VertexId>(size, context), Buffer<VertexId>(size),
                 Buffer<VertexId>(size)};
  Buffer<VertexId> edges_tried(size);
  VertexId count = 0;
  const auto enter = [&](VertexId v, VertexId from) {
    order.number[v] = ++count;
    order.vertex[count] = v;
    order.parent[count] = from;
    return count;
  };
  for (VertexId root = 0; root < out.vertex_count(); ++root) {
    meter.add(1);
    for (VertexId at = order.number[root] == 0 ? enter(root, 0) : 0; at != 0; meter.add(1)) {
      const std::span<const VertexId> list = out[order.vertex[at]];
      if (edges_tried[at] == list.size()) {
        at = order.parent[at];
      } else if (const VertexId next = list[edges_tried[at]++]; order.number[next] == 0) {
        at = enter(next, at);
      }
    }
  }
  return order;
}

// Only the tree edge into a vertex can be on every path to it. It is not, exactly if a path through
// later vertices and another edge leads there from an earlier one. Lengauer and Tarjan's forest
// gives the earliest start of such paths.
Buffer<VertexId> only_ways(const Adjacency& out, const Adjacency& in, Context& context) {
  Meter meter(context);
  Preorder order = preorder_of(out, context);
  // Above the vertices that are done, it skips ahead, and `earliest` covers the part skipped.
  Buffer<VertexId>& above = order.parent;
  Buffer<VertexId> earliest(above.size());
  Vector<VertexId> path;
  const auto earliest_start = [&](VertexId from, VertexId current) {
    if (from < current) return from;
    for (VertexId at = from; above[at] > current; at = above[at]) path.push_back(at);
    for (; !path.empty(); path.pop_back()) {
      const VertexId at = path.back();
      earliest[at] = std::min(earliest[at], earliest[above[at]]);
      above[at] = above[above[at]];
      meter.add(2);
    }
    return earliest[from];
  };
  auto only_way = resident_buffer<VertexId>(out.vertex_count(), context);
  for (VertexId current = out.vertex_count(); current > 0; --current) {
    const VertexId parent = above[current];
    const VertexId v = order.vertex[current];
    VertexId other_start = current;
    for (const VertexId neighbour : in[v]) {
      const VertexId from = order.number[neighbour];
      if (from != parent) other_start = std::min(other_start, earliest_start(from, current));
      meter.add(2);
    }
    earliest[current] = std::min(other_start, parent);
    only_way[v] = parent != 0 && other_start == current ? order.vertex[parent] : kNoVertex;
    meter.add(1);
  }
  return only_way;
}

}  // namespace

StrongBridges::StrongBridges(const Graph& graph, Context& context) {
  context.parallel(context.lanes_for(graph.edge_count()), 2,
                   [&](std::size_t task, unsigned /*lane*/) {
                     if (task == 0) only_way_in_ = only_ways(graph.out, graph.in, context);
                     if (task == 1) only_way_out_ = only_ways(graph.in, graph.out, context);
                   });
}

}  // namespace hccc
