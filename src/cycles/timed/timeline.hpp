// The rows that can be hops of a ring, indexed by edge, by time and by amount.
#pragma once

#include <functional>
#include <memory>

#include "cycles/timed/hop_rule.hpp"

namespace hccc {

using HopIndex = std::uint32_t;

// A rank is 0 if the rule does not look at it.
struct Hop {
  VertexId source = 0;
  VertexId target = 0;
  Time time = 0;
  Rank amount = 0;
  RowNumber row = 0;

  Edge edge() const { return {source, target}; }
};

struct HopSet {
  Vector<Hop> hops;
  std::shared_ptr<const HopRule> rule;
};

// The indices from `begin` up to, but without, `end`.
struct IndexRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
};

// A hop as seen from one of its ends, with its time in that direction.
struct Link {
  VertexId to;
  Time time;
  Rank amount;
  HopIndex hop;
};

// Hops are in the order of source, target, time and amount, so nothing depends on the row order.
class Timeline {
 public:
  // A shorter list is quicker to scan than to search.
  static constexpr std::size_t kShortList = 24;

  struct Values {
    Time time;
    Rank amount;
  };
  struct AmountEntry {
    Rank amount;
    std::uint32_t link;  // a position in links()
  };
  // Of hops that are equal but for their row, only the first in this order is kept.
  using RowOrder = std::function<bool(RowNumber, RowNumber)>;

  // `hop_of`, if given, receives the hop that stands for each of the set's.
  Timeline(VertexId vertex_count, HopSet set, const RowOrder& row_order, Context& context,
           Buffer<HopIndex>* hop_of = nullptr);
  // The hops within `vertices`, in which vertices[i] is numbered i.
  Timeline restricted_to(std::span<const VertexId> vertices, Context& context) const;

  const HopRule& rule() const { return *rule_; }
  VertexId vertex_count() const { return edges_[kForward].vertex_count(); }
  HopIndex size() const { return static_cast<HopIndex>(values_.size()); }
  const Values& operator[](HopIndex hop) const { return values_[hop]; }
  // From the lowest to the highest amount of some hops, of which there is at least one.
  Band amounts_of(IndexRange hops) const {
    const auto [low, high] = std::ranges::minmax(
        std::span(values_).subspan(hops.begin, hops.size()), {}, &Values::amount);
    return {low.amount, high.amount};
  }
  RowNumber row(HopIndex hop) const { return rows_[hop]; }

  const Adjacency& edges(int direction) const { return edges_[direction]; }
  // Ascending, and with `v` itself if it has a self-loop.
  std::span<const VertexId> neighbours(int direction, VertexId v) const {
    return edges_[direction][v];
  }
  // The hops between `v` and its i-th neighbour, by time.
  IndexRange with_neighbour(int direction, VertexId v, std::size_t i) const {
    const EdgeIndex slot = edges_[direction].offsets[v] + i;
    const EdgeIndex edge = direction == kForward ? slot : edge_of_source_[slot];
    return {first_hop_[edge], first_hop_[edge + 1]};
  }
  IndexRange on_edge(VertexId source, VertexId target) const;
  // The i-th of an edge's hops, by time in this direction.
  static HopIndex nth_hop(int direction, IndexRange edge, std::size_t i) {
    return static_cast<HopIndex>(direction == kForward ? edge.begin + i : edge.end - 1 - i);
  }
  // How many of them come before `time`, which is in this direction too.
  std::uint32_t hops_before(int direction, IndexRange edge, Time time) const {
    std::uint32_t low = 0;
    for (std::uint32_t high = edge.size(); low < high;) {
      const std::uint32_t middle = (low + high) / 2;
      if (directed(direction, values_[nth_hop(direction, edge, middle)].time) < time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  // Those of an edge's hops whose amounts are in the band, by amount. Amounts must matter, and the
  // edge must be no self-loop and have more hops than a short list.
  std::span<const HopIndex> hops_within(IndexRange edge, Band amounts) const;

  // All hops at `v` but its self-loops, by time.
  [[gnu::always_inline]] std::span<const Link> links(int direction, VertexId v) const {
    const Side& side = sides_[direction];
    return {side.links.data() + side.first[v], side.links.data() + side.first[v + 1]};
  }
  void prefetch_bounds(int direction, VertexId v) const {
    start_loading(&sides_[direction].first[v]);
  }
  // Those of a list that is not short from one time to another.
  std::span<const Link> links_between(int direction, VertexId v, Time from, Time until) const;
  // Those of such a list whose amounts are in the band, by amount. Amounts must matter.
  std::span<const AmountEntry> links_within(int direction, VertexId v, Band amounts) const;

  // Whether the step from one hop to the next needs no break.
  bool may_follow(HopIndex hop, HopIndex next) const {
    const bool in_order = values_[hop].time + Time{rule_->strict} <= values_[next].time;
    return (in_order || !rule_->ordered) &&
           rule_->may_follow(values_[hop].amount, values_[next].amount);
  }
  // The position of the first row, if these hops, which lead round a cycle, make a ring. Where the
  // rule leaves a choice, it is the earliest.
  std::optional<std::size_t> start_of(std::span<const HopIndex> hops) const;

 private:
  static constexpr std::uint32_t kStride = 8;

  struct Side {
    Buffer<std::uint32_t> first;  // by vertex, and one more
    Buffer<Link> links;
    // The time of every kStride-th link, which stays in cache where the links do not.
    Buffer<Time> samples;
    Buffer<AmountEntry> by_amount;
  };

  Buffer<Edge> store_hops(const Vector<Hop>& hops, const RowOrder& row_order, Context& context,
                          Buffer<HopIndex>* hop_of);
  void index_edges(std::span<const Edge> ends, VertexId vertex_count, Context& context);
  void index_links(int direction, std::span<const Edge> ends, std::span<const HopIndex> by_time,
                   Context& context);
  void index_amounts(int direction, Context& context);
  void index_edge_amounts(Context& context);

  std::shared_ptr<const HopRule> rule_;
  Buffer<Values> values_;
  Buffer<RowNumber> rows_;
  Adjacency edges_[2];
  Buffer<HopIndex> first_hop_;            // by edge, and one more
  Buffer<std::uint32_t> edge_of_source_;  // by slot in the backward lists
  Buffer<HopIndex> edge_by_amount_;       // in the range of each edge that has many hops
  Side sides_[2];
};

}  // namespace hccc
