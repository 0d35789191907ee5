#include "cover/stable/witness_index.hpp"

#include "base/error.hpp"

namespace hccc {

WitnessIndex::WitnessIndex(VertexId vertex_count, Context& context)
    : meter_(context), first_on_cycle_(vertex_count), first_at_vertex_(vertex_count) {}

WitnessIndex::HopIndex WitnessIndex::new_hop() {
  if (unused_ != 0) return std::exchange(unused_, hops_[unused_].next_on_cycle);
  if (hop_count_ == std::numeric_limits<HopIndex>::max()) {
    throw Error(sqlstate::kProgramLimit, "the witnesses of this cover have too many hops",
                "Lower k.");
  }
  hops_.grow_to(std::size_t{hop_count_} + 1);
  return hop_count_++;
}

// Passage 0 takes the writes that are meant for a missing neighbour in a list.
void WitnessIndex::set(VertexId v, std::span<const VertexId> witness) {
  HopIndex& first = first_on_cycle_[v];
  while (first != 0) {
    const Passage hop = hops_[first];
    hops_[hop.next_at_vertex].previous_at_vertex = hop.previous_at_vertex;
    hops_[hop.previous_at_vertex].next_at_vertex = hop.next_at_vertex;
    if (hop.previous_at_vertex == 0) first_at_vertex_[hop.vertex] = hop.next_at_vertex;
    hops_[first].next_on_cycle = std::exchange(unused_, first);
    first = hop.next_on_cycle;
    meter_.add(4);
  }
  for (std::size_t i = witness.size(); i-- > 1;) {
    const HopIndex added = new_hop();
    const HopIndex next = std::exchange(first_at_vertex_[witness[i]], added);
    hops_[added] = {v, witness[i], std::exchange(first, added), 0, next};
    hops_[next].previous_at_vertex = added;
    meter_.add(4);
  }
}

Cycle WitnessIndex::of(VertexId v) {
  Cycle witness = {v};
  for (HopIndex at = first_on_cycle_[v]; at != 0; at = hops_[at].next_on_cycle) {
    witness.push_back(hops_[at].vertex);
    meter_.add(2);
  }
  return witness;
}

Vector<VertexId> WitnessIndex::passing_through(VertexId u) {
  Vector<VertexId> owners;
  for (HopIndex at = first_at_vertex_[u]; at != 0; at = hops_[at].next_at_vertex) {
    owners.push_back(hops_[at].owner);
    meter_.add(2);
  }
  return owners;
}

}  // namespace hccc
