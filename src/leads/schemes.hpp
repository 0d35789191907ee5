// Grows rings into schemes, one after the other, and knows the rows and the cycles that they have
// taken. README.md says which rows make a lap, and what they add to the score.
#pragma once

#include <set>

#include "leads/laps.hpp"

namespace hccc {

struct Scheme {
  double bits = 0;
  // Those of the ring that it grew from, and its length.
  double ring_bits = 0;
  std::uint32_t length = 0;
  // The first begins with its best ring.
  Vector<GrownLap> laps;
  // Whether the work ran out, so that it may have more rows.
  bool is_partial = false;
  // How many of the searches from the ring's hops found it.
  std::uint32_t sightings = 1;

  std::span<const HopNumber> ring() const { return std::span(laps[0].hops).first(length); }
};

class SchemeGrower {
 public:
  // `work` is for all schemes. Each may take half of what is left, and always a little.
  SchemeGrower(const HopGraph& graph, const Ledger& ledger, LeadLengths lengths, std::uint64_t work,
               Context& context);

  bool has_taken(HopNumber hop) const { return is_taken_[hop] != 0; }
  bool has_taken(std::span<const HopNumber> ring) const { return cycles_.contains(cycle_of(ring)); }
  // Neither the ring nor any of its hops may be taken.
  Scheme grow(std::span<const HopNumber> ring, double bits);
  // A quick look at its first lap, which takes nothing.
  GrownLap preview(std::span<const HopNumber> ring);
  std::uint64_t work() const { return meter_.total(); }

 private:
  const RankedHop& hop(HopNumber number) const { return graph_->table->hops[number]; }
  Vector<VertexId> cycle_of(std::span<const HopNumber> ring) const;
  bool has_work();
  bool may_have_laps(std::span<const HopNumber> cycle);
  GrownLap lap_of(HopList ring, bool takes_all);
  void mark(const GrownLap& lap, bool is_taken);
  void take(GrownLap lap);
  void add_lap(GrownLap lap, double bits);
  void add_laps(const HopList& cycle);
  bool add_rare_laps(LapSearch& search, const HopList& cycle);
  double gain_of(const LapRing& ring, const HopList& cycle) const;
  Vector<GrownLap> plain_laps(const HopList& cycle, bool takes_all);
  void prefer_plain_laps();

  const HopGraph* graph_;
  std::uint64_t work_;
  Meter meter_;
  Buffer<std::uint8_t> is_taken_;
  std::set<Vector<VertexId>, std::less<>, Allocator<Vector<VertexId>>> cycles_;
  BranchSearch branches_;

  // The rest belongs to one scheme.
  Scheme scheme_;
  std::uint64_t work_limit_ = 0;
  // A ring of each of its cycles.
  Vector<HopList> rings_;
  // By hop of the best ring, the other rows on its pair that chance does not explain.
  Vector<std::uint32_t> explained_;
};

}  // namespace hccc
