// One cycle for each cover vertex, and for each other vertex the cycles that pass through it.
//
// Both are lists of the same hops, in one array. So a change costs the cycle's length even at a
// hub, and a cancel has no millions of small blocks to free.
#pragma once

#include "cycles/finder.hpp"

namespace hccc {

class WitnessIndex {
 public:
  WitnessIndex(VertexId vertex_count, Context& context);

  // `witness` starts at `v`, or is empty to give it none.
  void set(VertexId v, std::span<const VertexId> witness);
  Cycle of(VertexId v);
  // The vertices whose witness holds `u` after its start, in no particular order.
  Vector<VertexId> passing_through(VertexId u);
  std::uint64_t work() const { return meter_.total(); }

 private:
  using HopIndex = std::uint32_t;  // 0 is the end of a list
  struct Passage {
    VertexId owner;
    VertexId vertex;
    HopIndex next_on_cycle;  // also chains the unused hops
    HopIndex previous_at_vertex;
    HopIndex next_at_vertex;
  };

  HopIndex new_hop();

  Meter meter_;
  Buffer<HopIndex> first_on_cycle_;
  Buffer<HopIndex> first_at_vertex_;
  Buffer<Passage> hops_ = Buffer<Passage>(1);
  HopIndex hop_count_ = 1;
  HopIndex unused_ = 0;
};

}  // namespace hccc
