#include "cycles/plain/weak_components.hpp"

namespace hccc {

WeakComponents::WeakComponents(const FreeGraph& free_graph, Context& context)
    : free_(&free_graph),
      meter_(context),
      sets_(free_graph.graph().vertex_count()),
      entry_(free_graph.graph().vertex_count()) {}

void WeakComponents::reset() {
  sets_ = DisjointSets(0);  // so that the two are never held together
  sets_ = DisjointSets(entry_.size());
}

VertexId WeakComponents::root(VertexId v) {
  meter_.add(1);
  return sets_.root(v);
}

void WeakComponents::join(VertexId v) {
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_->free_neighbours(direction, v))
      sets_.join(root(v), root(neighbour));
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
