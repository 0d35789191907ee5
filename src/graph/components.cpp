// Tarjan's depth-first search with one number a vertex, as Pearce (2016) describes: it is 0 before
// the visit, then the lowest visit number reached, and at last the component's label. Labels are
// above all visit numbers, so finished vertices lower nobody's number and need no test.
#include "graph/components.hpp"

namespace hccc {

Buffer<VertexId> strong_components(const Adjacency& out, Context& context,
                                   std::span<const VertexId> in_degree) {
  struct Frame {
    VertexId vertex;
    VertexId next;
    VertexId visit;
  };
  const VertexId count = out.vertex_count();
  Meter meter(context);
  Buffer<VertexId> low(count);
  // Trimming: a vertex with no way out or in is finished before the search starts.
  for (VertexId v = 0; v < count; ++v) {
    const VertexId ways_in = in_degree.empty() ? 1 : in_degree[v];
    low[v] = std::min(out.degree(v), ways_in) == 0 ? kNoComponent : 0;
    meter.add(1);
  }

  Buffer<Frame> path;
  Buffer<VertexId> open;  // left by the search, but not yet in a finished component
  std::size_t depth = 0;
  std::size_t open_count = 0;
  VertexId visits = 0;
  VertexId next_label = kNoComponent - 1;
  const auto enter = [&](VertexId v) {
    path.grow_to(depth + 1);
    low[v] = ++visits;
    path[depth++] = {v, 0, visits};
    if (visits % 4096 == 0) context.advance(4096);
  };

  for (VertexId root = 0; root < count; ++root) {
    meter.add(1);
    if (low[root] == 0) enter(root);
    while (depth > 0) {
      Frame& frame = path[depth - 1];
      const VertexId v = frame.vertex;
      const std::span<const VertexId> list = out[v];
      VertexId lowest = low[v];
      VertexId at = frame.next;
      for (; at < list.size() && low[list[at]] != 0; ++at) lowest = std::min(lowest, low[list[at]]);
      meter.add(at - frame.next + 1);
      low[v] = lowest;
      frame.next = at;
      if (at < list.size()) {
        enter(list[at]);
        continue;
      }
      --depth;
      if (lowest < frame.visit) {
        open.grow_to(open_count + 1);
        open[open_count++] = v;
        continue;
      }
      const std::size_t before = open_count;
      while (open_count > 0 && low[open[open_count - 1]] >= frame.visit) {
        low[open[--open_count]] = next_label;
        meter.add(1);
      }
      low[v] = open_count < before ? next_label-- : kNoComponent;
    }
  }
  return low;
}

}  // namespace hccc
