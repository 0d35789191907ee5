// A ledger as the score sees it: each row's ranks, and the choices that it was one of.
//
// Vertices are numbered by group and id, and rows sorted by their ends and values, so nothing that
// follows depends on the order of reading. Each group has its own copy of a vertex, so no cycle
// leaves a group. Takes a few radix sorts, and keeps 32 bytes a row.
#pragma once

#include "leads/ranks.hpp"

namespace hccc {

// A row's place in HopTable::hops.
using HopNumber = std::uint32_t;

struct HopValues {
  RankRange time;
  RankRange amount;
};

struct RankedHop {
  VertexId source;
  VertexId target;
  HopValues values;
  // In a shuffle, the row whose amount it has.
  RowNumber row;
  // The rows from `source` to `target`. 0 if they are on no cycle.
  std::uint32_t pair_rows;
};

inline bool on_one_pair(const RankedHop& a, const RankedHop& b) {
  return a.source == b.source && a.target == b.target;
}

// The options that leave rings out.
struct LeadRule {
  bool strict = false;
  // Empty unless there is a window, or a tolerance.
  Buffer<Nearness> times;
  Buffer<Nearness> amounts;

  bool in_one_window(RankRange a, RankRange b) const { return is_near(times, a, b); }
  bool may_follow(const HopValues& before, const HopValues& after) const {
    return (!strict || before.time.end <= after.time.begin) &&
           is_near(amounts, before.amount, after.amount);
  }

 private:
  static bool is_near(const Buffer<Nearness>& column, RankRange from, RankRange to) {
    if (column.empty()) return true;
    const Band band = column[from.begin].near;
    return band.low <= column[to.begin].value && column[to.begin].value <= band.high;
  }
};

struct HopTable {
  // All rows but self-loops.
  Buffer<RankedHop> hops;
  // By vertex, the payees that a ring could choose there, as a power of two: the square root of
  // its own, times the mean of that root over the targets of all pairs.
  Buffer<float> choices;
  LeadRule rule;
  // The geometric mean of `pair_rows` over the hops on cycles, as a power of two.
  float usual_pair_rows = 0;
  // The ranks of negative amounts end here.
  std::uint32_t negative_ranks = 0;

  HopNumber size() const { return static_cast<HopNumber>(hops.size()); }
  VertexId vertex_count() const { return static_cast<VertexId>(choices.size()); }
  // The hops of a pair have consecutive numbers. `hop` is on a cycle.
  HopNumber first_on_pair(HopNumber hop) const;
  // The share of the amounts of its sign that are at least as large.
  double size_share(RankRange amount) const;
};

HopTable make_hop_table(const Ledger& ledger, const IdSpace& ids, Context& context);

// Deals out the times again, and apart from them the amounts, within each group.
void shuffle_values(HopTable& table, const Ledger& ledger, Random& random, Context& context);

}  // namespace hccc
