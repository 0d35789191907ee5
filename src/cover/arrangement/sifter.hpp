// Improves a line by taking out one vertex at a time and putting it back at a good place.
//
// Only the gaps between its neighbours differ in cost, so a move sorts those and takes O(d log d),
// however far it goes. With a temperature, each gap is drawn with a chance that falls with its cost
// (a heat bath). No move breaks an unbreakable pull, unless it mends another.
#pragma once

#include "cover/arrangement/net_weights.hpp"
#include "cover/budget.hpp"
#include "cover/cooling.hpp"

namespace hccc {

class Sifter {
 public:
  // `line` holds every vertex once.
  Sifter(const NetWeights& weights, Vector<VertexId> line, Random& random, Budget& budget);

  // Moves each vertex that stands on the wrong side of a neighbour to one of its best places.
  void settle();
  // Sweeps over all vertices until the budget is spent. Temperatures are relative to a vertex's
  // usual pull.
  void anneal(Cooling cooling);
  // By vertex: numbers that rise along the line.
  std::span<const std::uint32_t> positions();

 private:
  void space_evenly();
  void sort_neighbours(std::span<const Pull> pulls);
  void move(VertexId v, double temperature);

  const NetWeights* weights_;
  Random* random_;
  Budget* budget_;
  Vector<VertexId> line_;  // as of the last space_evenly
  // Two vertices that pull at each other never share one.
  Buffer<std::uint32_t> positions_;
  // The move in hand: each neighbour's position and the bits of its pull, and each gap's cost.
  Vector<std::uint64_t> neighbours_;
  Vector<double> costs_;
};

}  // namespace hccc
