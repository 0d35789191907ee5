// What drawing paths needs beside the graph: about 2 bytes an edge and 28 a vertex.
#pragma once

#include <array>

#include "cycles/plain/free_graph.hpp"

namespace hccc {

// The graph's lists may be in any order, which must not change while this lives.
class SamplingIndex {
 public:
  SamplingIndex(const Graph& graph, Context& context);

  const Graph& graph() const { return *graph_; }
  const Adjacency& lists(int direction) const {
    return direction == kForward ? graph_->out : graph_->in;
  }

  // How likely a step to `v` is to be drawn. It grows with the ways to go on, and is 0 with none.
  std::uint32_t appeal(int direction, VertexId v) const { return sides_[direction].appeal[v]; }
  // Of all the neighbours of `v`.
  std::uint64_t mass(int direction, VertexId v) const {
    return sides_[direction].before_list[v + 1] - sides_[direction].before_list[v];
  }
  struct Draw {
    VertexId vertex;
    std::uint32_t path;  // the caller's
    // With the appeals of the vertex's neighbours laid end to end, a place among them.
    std::uint64_t point;
    EdgeIndex edge = 0;
  };
  // Gives each draw the edge at its point, and moves its vertex along that.
  void find_neighbours(int direction, std::span<Draw> draws) const;

  // Edges between the vertices with the longest lists are in a matrix of bits. A hub has a number
  // from 1, and any other vertex 0.
  std::uint32_t hub_number(int direction, VertexId v) const { return sides_[direction].hub[v]; }
  bool joins_hubs(std::uint32_t source, std::uint32_t target) const {
    return (matrix_[source * row_words_ + target / 64] >> (target % 64) & 1) != 0;
  }

 private:
  static constexpr EdgeIndex kBlock = 8;

  struct Side {
    Buffer<std::uint16_t> appeal;
    // The sum of the appeals in all lists up to here.
    Buffer<std::uint64_t> before_list;
    Buffer<std::uint64_t> before_block;
    Buffer<std::uint32_t> hub;
    std::uint32_t hub_count = 0;
  };

  void sum_appeals(int direction, Context& context);
  void choose_hubs(int direction, Context& context);

  const Graph* graph_;
  std::array<Side, 2> sides_;
  std::size_t row_words_ = 0;
  Buffer<std::uint64_t> matrix_;
};

}  // namespace hccc
