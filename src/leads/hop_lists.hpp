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
    start_loading(&first_[v]);
    start_loading(&least_pair_rows_[v]);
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

// A hop is near if its two distances in ranks multiply to at most `product`, where neither counts
// as less than the one given here.
struct Closeness {
  float time;
  float amount;
  float product;
};

// Finds a vertex's hops that are close to a given one in time and amount together.
//
// If two shares multiply to at most p, one of them is at most the square root of p. So two runs,
// one in the list by time and one in the list by amount, hold every such hop. The cost is two
// bisections and the length of those runs.
class NearHops {
 public:
  // No more than `reach` hops are looked at on each side of either value.
  NearHops(const HopTable& table, std::uint32_t reach) : table_(&table), reach_(reach) {}

  // Each comes once. They last until the next call.
  std::span<const HopNumber> find(const HopLists& lists, VertexId v, const HopValues& here,
                                  Closeness closeness, Meter& meter);
  // Whether the reach may have left a hop out, in any call so far.
  bool was_cut() const { return was_cut_; }

 private:
  std::span<const HopPoint> run_around(std::span<const HopPoint> list, HopPoint here, float most);

  const HopTable* table_;
  std::size_t reach_;
  bool was_cut_ = false;
  Buffer<HopNumber> found_;
};

}  // namespace hccc
