// The hops that can be on a cycle, listed at each of their ends, by time and by amount. The four
// lists take 48 bytes a hop, and a sort of each vertex's hops.
#pragma once

#include "leads/score.hpp"

namespace hccc {

// A hop's two middle ranks. `key` is the one by which its list is sorted.
struct HopPoint {
  std::int32_t key;
  std::int32_t other;
  HopNumber hop;

  static HopPoint by_time(const HopValues& values, HopNumber hop) {
    return {static_cast<std::int32_t>(values.time.middle()),
            static_cast<std::int32_t>(values.amount.middle()), hop};
  }
  // The same hop in the other list.
  HopPoint flipped() const { return {other, key, hop}; }
  // Ranks are not negative.
  std::uint64_t both() const {
    return static_cast<std::uint64_t>(key) << 32 | static_cast<std::uint32_t>(other);
  }
  bool operator<(const HopPoint& point) const {
    return both() != point.both() ? both() < point.both() : hop < point.hop;
  }
};

class HopLists {
 public:
  // Lists each hop at `owner`.
  HopLists(const HopTable& table, VertexId RankedHop::*owner, Context& context);

  std::size_t size() const { return by_time_.size(); }
  std::span<const HopPoint> by_time(VertexId v) const { return list(by_time_, v); }
  std::span<const HopPoint> by_amount(VertexId v) const { return list(by_amount_, v); }
  // The fewest rows on a pair in the list.
  std::uint32_t least_pair_rows(VertexId v) const { return least_pair_rows_[v]; }
  void prefetch(VertexId v) const {
    __builtin_prefetch(&first_[v]);
    __builtin_prefetch(&least_pair_rows_[v]);
  }

 private:
  std::span<const HopPoint> list(const Buffer<HopPoint>& points, VertexId v) const {
    return {points.data() + first_[v], points.data() + first_[v + 1]};
  }

  Buffer<std::uint32_t> first_;  // by vertex, and one more
  Buffer<std::uint32_t> least_pair_rows_;
  Buffer<HopPoint> by_time_;
  Buffer<HopPoint> by_amount_;
};

// All that a search reads.
struct HopGraph {
  const HopTable* table;
  const RingScorer* scorer;
  HopLists out;
  HopLists in;
};

HopGraph make_hop_graph(const HopTable& table, const RingScorer& scorer, Context& context);

}  // namespace hccc
