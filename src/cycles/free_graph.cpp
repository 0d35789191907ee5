#include "cycles/free_graph.hpp"

#include <algorithm>

namespace hccc {

FreeGraph::FreeGraph(Graph graph, Context& context)
    : graph_(std::move(graph)),
      free_(graph_.vertex_count() / 64 + 1),
      degree_{Buffer<VertexId>(graph_.vertex_count()), Buffer<VertexId>(graph_.vertex_count())},
      meter_(context) {}

// While vertices are released in ascending order, all that stand before `v` in a list are lower
// and all after it higher, so bisection finds it. After other moves it may not, and a scan does.
VertexId* FreeGraph::locate(std::span<VertexId> among, VertexId v) {
  if (among.size() > 16) {
    VertexId* low = among.data();
    for (std::size_t size = among.size(); size > 1; size -= size / 2) {
      low += low[size / 2] <= v ? size / 2 : 0;
    }
    if (*low == v) return low;
  }
  VertexId* slot = among.data();
  while (*slot != v) ++slot;
  meter_.add((slot - among.data()) / 4);
  return slot;
}

void FreeGraph::release(VertexId v) {
  for (const int direction : {kForward, kBackward}) {
    const std::span<VertexId> own = list(direction, v);
    VertexId count = 0;
    for (VertexId& neighbour : own) {
      if (is_free(neighbour)) std::swap(neighbour, own[count++]);
    }
    degree_[direction][v] = count;
    meter_.add(own.size() / 2 + 1);
    for (const VertexId neighbour : own.first(count)) {
      const std::span<VertexId> rest =
          list(1 - direction, neighbour).subspan(degree_[1 - direction][neighbour]++);
      std::swap(*locate(rest, v), rest.front());
      meter_.add(2);
    }
  }
  free_[v / 64] |= std::uint64_t{1} << (v % 64);
}

void FreeGraph::block(VertexId v) {
  free_[v / 64] &= ~(std::uint64_t{1} << (v % 64));
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_neighbours(direction, v)) {
      const std::span<VertexId> front =
          list(1 - direction, neighbour).first(degree_[1 - direction][neighbour]--);
      std::swap(*locate(front, v), front.back());
      meter_.add(2);
    }
  }
}

void FreeGraph::block_all() {
  std::ranges::fill(free_, 0);
  meter_.add(free_.size());
}

}  // namespace hccc
