// Neighbour lists in one direction, packed end to end: 4 bytes an edge and 8 a vertex.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>

#include "base/context.hpp"
#include "base/memory.hpp"

namespace hccc {

using VertexId = std::uint32_t;
using EdgeIndex = std::uint64_t;

inline constexpr VertexId kNoVertex = std::numeric_limits<VertexId>::max();
// Leaves the top bit of a VertexId free for searches to use.
inline constexpr VertexId kMaxVertices = 2'000'000'000;

struct Edge {
  VertexId source;
  VertexId target;
  friend auto operator<=>(const Edge&, const Edge&) = default;
};

struct Adjacency {
  // The list of v is neighbours[offsets[v] .. offsets[v + 1]).
  Buffer<EdgeIndex> offsets = Buffer<EdgeIndex>(1);
  Buffer<VertexId> neighbours;

  VertexId vertex_count() const { return static_cast<VertexId>(offsets.size() - 1); }
  EdgeIndex edge_count() const { return offsets[vertex_count()]; }
  VertexId degree(VertexId v) const { return static_cast<VertexId>(offsets[v + 1] - offsets[v]); }
  std::span<const VertexId> operator[](VertexId v) const {
    return {neighbours.data() + offsets[v], offsets[v + 1] - offsets[v]};
  }
  std::span<VertexId> operator[](VertexId v) {
    return {neighbours.data() + offsets[v], offsets[v + 1] - offsets[v]};
  }
  // The first vertex of the part-th of `parts` runs that hold about equally many edges.
  VertexId split(std::size_t part, std::size_t parts) const;
};

// Lanes for a pass in which each lane keeps an array over all vertices. Sparse graphs get fewer,
// so that those arrays stay small beside the edges.
unsigned lanes_with_arrays(EdgeIndex edges, VertexId vertices, const Context& context);

// Runs `visit(v, lane)` for every vertex, on as many threads as the edges are worth.
template <class Visit>
void for_each_list(const Adjacency& lists, unsigned lanes, Context& context, Visit visit) {
  const std::size_t parts = lanes == 1 ? 1 : std::size_t{lanes} * 32;
  context.parallel(lanes, parts, [&](std::size_t part, unsigned lane) {
    Meter meter(context);
    const VertexId end = lists.split(part + 1, parts);
    for (VertexId v = lists.split(part, parts); v < end; ++v) {
      meter.add(lists.degree(v) + 1);
      visit(v, lane);
    }
  });
}

// Builds lists by a counting sort. `produce(part, emit)` calls `emit(vertex, neighbour)` for each
// edge of that part, and is run twice. A list holds its neighbours in the order of parts, then of
// calls, so the result does not depend on how the edges are split into parts.
template <class Produce>
Adjacency group_edges(VertexId vertex_count, unsigned parts, Context& context, Produce produce) {
  Adjacency lists;
  lists.offsets = resident_buffer<EdgeIndex>(std::size_t{vertex_count} + 1, context, parts);
  // The last part's cursors end up at the end of each list, which is the next list's offset.
  std::vector<Buffer<EdgeIndex>> extra(parts - 1);
  std::vector<EdgeIndex*> cursors;
  for (Buffer<EdgeIndex>& buffer : extra) {
    buffer = resident_buffer<EdgeIndex>(vertex_count, context, parts);
    cursors.push_back(buffer.data());
  }
  cursors.push_back(lists.offsets.data() + 1);

  context.parallel(parts, parts, [&](std::size_t part, unsigned /*lane*/) {
    produce(part, [count = cursors[part]](VertexId v, VertexId /*neighbour*/) { ++count[v]; });
  });
  Meter meter(context);
  EdgeIndex total = 0;
  for (VertexId v = 0; v < vertex_count; ++v) {
    for (EdgeIndex* cursor : cursors) total += std::exchange(cursor[v], total);
    meter.add(1);
  }
  lists.neighbours = resident_buffer<VertexId>(total, context, parts);
  context.parallel(parts, parts, [&](std::size_t part, unsigned /*lane*/) {
    produce(part, [cursor = cursors[part], slots = lists.neighbours.data()](
                      VertexId v, VertexId neighbour) { slots[cursor[v]++] = neighbour; });
  });
  return lists;
}

// Copies, made in steps that a cancel can interrupt.
template <class T>
Buffer<T> copy_of(const Buffer<T>& original, Context& context) {
  constexpr std::size_t kChunk = 1 << 16;
  Buffer<T> copy(original.size());
  for (std::size_t at = 0; at < copy.size(); at += kChunk) {
    std::copy_n(&original[at], std::min(kChunk, copy.size() - at), &copy[at]);
    context.poll();
  }
  return copy;
}
inline Adjacency copy_of(const Adjacency& lists, Context& context) {
  return {copy_of(lists.offsets, context), copy_of(lists.neighbours, context)};
}

// Reverses every edge. The new lists are ascending.
Adjacency transpose(const Adjacency& lists, Context& context);

}  // namespace hccc
