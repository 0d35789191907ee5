// The free graph as the ordered pass sees it, so that vertex and edge covers can share that pass.
// An element is a vertex or an edge, whichever the cover is made of.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

// What releasing an element adds. It closes a cycle if a head leads to a tail.
struct Addition {
  // Unset for an edge, whose only head is its target and whose only tail is its source.
  VertexId vertex = kNoVertex;
  // For a vertex, its free out-neighbours and in-neighbours.
  Vector<VertexId> heads;
  Vector<VertexId> tails;
  // An edge whose reverse is free.
  bool is_reply = false;
  // The element is a self-loop that counts, or has one.
  bool is_loop = false;
};

class FreeLists {
 public:
  // Whether this vertex of the graph is in the free graph.
  virtual bool holds(VertexId v) const = 0;
  virtual std::span<const VertexId> free_neighbours(int direction, VertexId v) const = 0;
  // `element` must not be free.
  virtual void describe(VertexId element, Addition& addition, Meter& meter) const = 0;

 protected:
  ~FreeLists() = default;
};

}  // namespace hccc
