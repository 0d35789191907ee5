#include "cycles/plain/free_graph.hpp"

#include <algorithm>
#include <cwchar>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

// What the offset of a Front can hold.
constexpr EdgeIndex kMaxEdges = 8'500'000'000;

// While vertices are released in ascending order, all that stand before `v` in a list are lower
// and all after it higher, so bisection finds it. After other moves it may not, and a scan does.
VertexId* locate(std::span<VertexId> among, VertexId v, Meter& meter) {
  if (among.size() > 16 && among.front() != v) {
    VertexId* low = among.data();
    for (std::size_t size = among.size(); size > 1; size -= size / 2) {
      low += low[size / 2] <= v ? size / 2 : 0;
    }
    if (*low == v) return low;
  }
  VertexId* slot = among.data();
  if (among.size() > 8 && *slot != v) {
    // The C library searches with the widest vector instructions that the processor has.
    static_assert(sizeof(wchar_t) == sizeof(VertexId));
    slot = reinterpret_cast<VertexId*>(
        std::wmemchr(reinterpret_cast<wchar_t*>(slot), static_cast<wchar_t>(v), among.size()));
  }
  while (*slot != v) ++slot;
  meter.add((slot - among.data()) / 4);
  return slot;
}

}  // namespace

FreeGraph::FreeGraph(Graph graph, Context& context)
    : graph_(std::move(graph)),
      free_(graph_.vertex_count() / 64 + 1),
      fronts_{Buffer<Front>(graph_.vertex_count()), Buffer<Front>(graph_.vertex_count())},
      meter_(context) {
  if (graph_.edge_count() <= kMaxEdges) return;
  throw Error(sqlstate::kProgramLimit,
              fmt::format("more than {} distinct edges can be on a cycle", kMaxEdges),
              "Select fewer edges with " + term::query() + ".");
}

inline std::span<const VertexId> FreeGraph::gather_free(int direction, VertexId v, Meter& meter) {
  const std::span<VertexId> own = list(direction, v);
  VertexId count = 0;
  for (VertexId& neighbour : own) {
    if (is_free(neighbour)) std::swap(neighbour, own[count++]);
  }
  fronts_[direction][v] = {count, lists(direction).offsets[v]};
  meter.add(own.size() / 2 + 1);
  return own.first(count);
}

inline void FreeGraph::admit(int direction, VertexId owner, VertexId v, Meter& meter) {
  const std::span<VertexId> rest = list(direction, owner).subspan(fronts_[direction][owner].size++);
  std::swap(*locate(rest, v, meter), rest.front());
  meter.add(2);
}

// The branches of `locate` cannot be predicted, so its cache misses would come one by one.
inline void FreeGraph::prefetch_lists(int direction, std::span<const VertexId> owners) const {
  constexpr std::size_t kMost = 32;
  for (const VertexId owner : owners.first(std::min(owners.size(), kMost))) {
    const std::span<const VertexId> front = free_neighbours(direction, owner);
    start_loading(front.data());
    start_loading(front.data() + front.size());
  }
}

void FreeGraph::release(VertexId v) {
  for (const int direction : {kForward, kBackward})
    prefetch_lists(1 - direction, gather_free(direction, v, meter_));
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_neighbours(direction, v))
      admit(1 - direction, neighbour, v, meter_);
  }
  free_[v / 64] |= std::uint64_t{1} << (v % 64);
}

void FreeGraph::admit_all(int direction, Vector<Edge>& edges, Meter& meter) {
  constexpr std::size_t kAhead = 8;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 2 * kAhead < edges.size()) {
      prefetch_front(direction, edges[i + 2 * kAhead].target);
      start_loading(&lists(direction).offsets[edges[i + 2 * kAhead].target]);
      const std::span<const VertexId> soon = free_neighbours(direction, edges[i + kAhead].target);
      start_loading(soon.data() + soon.size());
    }
    admit(direction, edges[i].target, edges[i].source, meter);
  }
  edges.clear();
}

// One task for each direction. It changes lists in one direction of the vertices that are released,
// and in the other direction of those that were free before, so the two never touch the same list.
void FreeGraph::release_together(std::span<const VertexId> vertices, unsigned lanes,
                                 Context& context) {
  for (const VertexId v : vertices) free_[v / 64] |= std::uint64_t{1} << (v % 64);
  context.parallel(lanes, 2, [&](std::size_t task, unsigned /*lane*/) {
    const int direction = static_cast<int>(task);
    Meter meter(context);
    Vector<Edge> edges;
    for (const VertexId v : vertices) {
      for (const VertexId neighbour : gather_free(direction, v, meter)) {
        if (neighbour >= vertices.front() && std::ranges::binary_search(vertices, neighbour))
          continue;
        edges.push_back({v, neighbour});
        if (edges.size() == 1024) admit_all(1 - direction, edges, meter);
      }
    }
    admit_all(1 - direction, edges, meter);
  });
}

void FreeGraph::release_many(std::span<const VertexId> vertices, Context& context) {
  for (const VertexId v : vertices) free_[v / 64] |= std::uint64_t{1} << (v % 64);
  context.parallel(context.lanes_for(graph_.edge_count()), 2, [&](std::size_t direction, unsigned) {
    Meter meter(context);
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      meter.add(1);
      if (is_free(v)) gather_free(static_cast<int>(direction), v, meter);
    }
  });
}

void FreeGraph::block(VertexId v) {
  free_[v / 64] &= ~(std::uint64_t{1} << (v % 64));
  for (const int direction : {kForward, kBackward})
    prefetch_lists(1 - direction, free_neighbours(direction, v));
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_neighbours(direction, v)) {
      Front& bounds = fronts_[1 - direction][neighbour];
      const std::span<VertexId> front(adjacency(1 - direction).neighbours.data() + bounds.offset,
                                      bounds.size--);
      std::swap(*locate(front, v, meter_), front.back());
      meter_.add(2);
    }
  }
}

void FreeGraph::block_all() {
  std::ranges::fill(free_, 0);
  meter_.add(free_.size());
}

}  // namespace hccc
