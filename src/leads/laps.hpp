// The rows that no lead has on the pairs of one cycle, and the further laps that they make.
#pragma once

#include "leads/branches.hpp"

namespace hccc {

struct LapRing {
  // How badly chance explains it, given the cycle.
  double bits;
  // hops[i] is on the cycle's i-th pair.
  HopList hops;
};

class LapSearch {
 public:
  // `cycle` has one hop of each pair, in order. `is_taken` is by hop, and is read anew in each
  // call.
  LapSearch(const HopGraph& graph, std::span<const HopNumber> cycle,
            std::span<const std::uint8_t> is_taken, Meter& meter);

  struct Start {
    std::uint32_t pair;
    std::uint32_t place;
  };
  // Every free row, by time. It also counts them, so rings are rated by the choices of this moment.
  Vector<Start> free_rows();
  bool is_free(Start start) const { return is_taken_[pairs_[start.pair].hops[start.place]] == 0; }

  // The best ring from that row that is rare enough for a lap, of rows that are near in time.
  std::optional<LapRing> rare_ring_from(Start start);
  // The ring in which each row is the next on its pair. Unset if there is none that meets the rule.
  std::optional<HopList> next_ring_from(Start start);

  // Fewer bits than these make no lap.
  static constexpr double kRareBits = 6;

 private:
  struct PairRows {
    // By time.
    HopList hops;
    // For a row that is taken, a later place with no free row before it.
    Vector<std::uint32_t> skip;
  };

  const HopValues& values(HopNumber hop) const { return graph_->table->hops[hop].values; }
  std::uint32_t next_free(PairRows& pair, std::uint32_t place);
  std::uint32_t first_after(const PairRows& pair, HopNumber hop) const;
  void extend(std::uint32_t last, std::uint32_t steps, double widest_time, double widest_amount);

  const HopGraph* graph_;
  std::span<const std::uint8_t> is_taken_;
  Meter* meter_;
  Vector<PairRows> pairs_;
  // The ways to pick a ring and to call it tight, as a power of two.
  double choices_ = 0;

  // These belong to one call.
  HopList ring_;
  LapRing best_;
  // The chance of a step with which a ring would be as good.
  double step_limit_ = 0;
  std::uint64_t work_limit_ = 0;
};

}  // namespace hccc
