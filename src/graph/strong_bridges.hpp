// The edges without which a strong component falls apart: those that are the only way from their
// source to their target.
//
// They are the edges that lie on every path from some root, or on every path back to it (Italiano,
// Laura and Santaroni, 2012). Two passes over semidominators find both kinds in O(m log n), with no
// recursion.
#pragma once

#include "graph/graph.hpp"

namespace hccc {

class StrongBridges {
 public:
  // Every edge must be inside a strong component.
  StrongBridges(const Graph& graph, Context& context);

  // False if there is no such edge.
  bool contains(Edge edge) const {
    return only_way_in_[edge.target] == edge.source || only_way_out_[edge.source] == edge.target;
  }

 private:
  // By vertex, the neighbour that every path from the root, or to it, must step through. Or
  // kNoVertex.
  Buffer<VertexId> only_way_in_;
  Buffer<VertexId> only_way_out_;
};

}  // namespace hccc
