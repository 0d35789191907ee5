#include "cycles/plain/weak_components.hpp"

#include "base/random.hpp"

namespace hccc {

WeakComponents::WeakComponents(const FreeGraph& free_graph, Context& context)
    : free_(&free_graph), meter_(context), entry_(free_graph.graph().vertex_count()) {
  reset();
}

void WeakComponents::reset() {
  parent_ = {};
  parent_ = Buffer<VertexId>(entry_.size());
}

VertexId WeakComponents::root(VertexId v) {
  meter_.add(1);
  while (parent_[v] != 0) {
    const VertexId above = parent_[parent_[v] - 1];
    if (above != 0) parent_[v] = above;
    v = parent_[v] - 1;
  }
  return v;
}

void WeakComponents::join(VertexId v) {
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_->free_neighbours(direction, v)) {
      VertexId a = root(v);
      VertexId b = root(neighbour);
      if (a == b) continue;
      // Linking by a fixed random priority keeps the trees shallow without storing sizes.
      if (scramble(a) > scramble(b)) std::swap(a, b);
      parent_[a] = b + 1;
    }
  }
}

bool WeakComponents::separates(VertexId v) {
  const Graph& graph = free_->graph();
  meter_.add((graph.out.degree(v) + graph.in.degree(v)) / 2 + 1);
  for (const VertexId a : graph.out[v]) {
    if (!free_->is_free(a)) continue;
    VertexId& entry = entry_[root(a)];
    entry = entry == 0 ? a + 1 : kNoVertex;
  }
  const bool connected = std::ranges::any_of(graph.in[v], [&](VertexId b) {
    if (!free_->is_free(b)) return false;
    const VertexId entry = entry_[root(b)];
    return entry != 0 && entry != b + 1;
  });
  for (const VertexId a : graph.out[v]) {
    if (free_->is_free(a)) entry_[root(a)] = 0;
  }
  return !connected;
}

}  // namespace hccc
