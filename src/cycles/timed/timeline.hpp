// The rows that can be hops of a cycle, indexed by edge and by time. Times and amounts are ranks.
#pragma once

#include "ledger/number_column.hpp"

namespace hccc {

using HopIndex = std::uint32_t;

// All ranks of a column are 0 if the rule does not look at it.
struct Hop {
  VertexId source = 0;
  VertexId target = 0;
  Band time;    // with the times that are within the window of it
  Band amount;  // with the amounts that the next hop may have
  RowNumber row = 0;
};

// The indices from `begin` up to, but without, `end`.
struct IndexRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
};

struct HopRule {
  bool strict = false;
  bool amounts_matter = false;
};

// Hops are in the order of source, target, time and amount, so nothing depends on the row order.
class Timeline {
 public:
  struct Departure {
    Rank time;
    HopIndex hop;
  };
  // Of hops that are equal but for their row, only the first in this order is kept.
  using RowOrder = std::function<bool(RowNumber, RowNumber)>;

  Timeline(VertexId vertex_count, Vector<Hop> hops, HopRule rule, const RowOrder& row_order,
           Context& context);
  // The hops within `vertices`, in which vertices[i] is numbered i.
  Timeline restricted_to(std::span<const VertexId> vertices, Context& context) const;

  HopRule rule() const { return rule_; }
  VertexId vertex_count() const { return edges_.vertex_count(); }
  std::size_t size() const { return hops_.size(); }
  const Hop& operator[](HopIndex hop) const { return hops_[hop]; }

  // Ascending, and with `v` itself if it has a self-loop.
  std::span<const VertexId> targets(VertexId v) const { return edges_[v]; }
  std::span<const VertexId> sources(VertexId v) const { return reversed_[v]; }
  // The hops to targets(v)[i], by time.
  IndexRange to_nth_target(VertexId v, std::size_t i) const {
    return {first_hop_[edges_.offsets[v] + i], first_hop_[edges_.offsets[v] + i + 1]};
  }
  IndexRange on_edge(VertexId source, VertexId target) const;
  // All hops out of `v`, by time.
  std::span<const Departure> leaving(VertexId v) const {
    return {departures_.data() + first_hop_[edges_.offsets[v]],
            departures_.data() + first_hop_[edges_.offsets[v + 1]]};
  }

 private:
  void index_edges(VertexId vertex_count, Context& context);
  void index_departures(Context& context);

  HopRule rule_;
  Vector<Hop> hops_;
  Adjacency edges_;
  Adjacency reversed_;
  Buffer<HopIndex> first_hop_;  // by edge, and one more
  Buffer<Departure> departures_;
};

}  // namespace hccc
