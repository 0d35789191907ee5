// Decides exactly whether rows exist that make a given cycle of vertices a ring, and picks them.
// The cost is near linear in the rows on the cycle's edges, and much less if an early choice works.
#pragma once

#include "cycles/timed/trails.hpp"

namespace hccc {

class HopChooser {
 public:
  HopChooser(const Timeline& timeline, WorkBudget& budget, Context& context)
      : timeline_(&timeline), budget_(&budget), trails_(timeline, budget, context) {}

  // The choice follows from the cycle and the timeline alone.
  bool choose(std::span<const VertexId> cycle);
  // After a success: hops()[i] leaves cycle[i], and the ring starts with hops()[first()].
  std::span<const HopIndex> hops() const { return hops_; }
  std::size_t first() const { return first_; }

 private:
  bool go_round(std::size_t start, Trails::Step step);
  bool is_ring(const Trail& home) const;
  void trace(TrailIndex home, std::size_t start);

  const Timeline* timeline_;
  WorkBudget* budget_;
  Trails trails_;
  Vector<IndexRange> edges_;
  // Some trail came home with the wrong amount for its anchor, and may have replaced a right one.
  bool in_doubt_ = false;
  Vector<HopIndex> hops_;
  std::size_t first_ = 0;
};

}  // namespace hccc
