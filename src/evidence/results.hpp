// Evidence in the form in which hosts receive it. All vertices are the input's.
#pragma once

#include <optional>

#include "ledger/number_column.hpp"

namespace hccc {

enum class RankBy { kCycles, kRows, kAmount, kTolerance };

struct Ring {
  // In hop order. The first is not repeated at the end.
  Vector<VertexId> vertices;
  // rows[i] is the ledger's row that leaves vertices[i]. May be empty unless the ledger shows hops.
  Vector<RowNumber> rows;
};

// A vertex of a cover.
struct Evidence {
  std::uint64_t rank = 0;  // from 1
  VertexId vertex = 0;
  // An estimate unless `cycles_exact`.
  std::uint64_t cycles = 0;
  bool cycles_exact = true;
  // For a tracked cover, what Precedent::Estimate needs to know of an estimate.
  float reach = 0;
  // A shortest cycle that starts at the vertex and holds no other of the cover. Empty if there is
  // none, which happens only in a cover that is not minimal.
  Ring witness;
};

// One trip of a lead's money.
struct Lap {
  // A ring in hop order, and then its branches and instalments.
  Vector<RowNumber> rows;
  // The maximum flow through them, in the currency of each. Unset if an amount is unknown, or the
  // currency changes.
  std::optional<Decimal> amount;
};

// A scheme that chance explains badly.
struct Lead {
  // Its best single ring.
  Ring ring;
  // The first begins with that ring. The others are in time order.
  Vector<Lap> laps;
  // In powers of ten.
  double score = 0;
  // The leads that score as high in a shuffled ledger, on average.
  double by_chance = 0;
  // The sum over the laps that have an amount. Unset if none has, or their currencies differ.
  std::optional<Decimal> amount;
  Vector<char> reason;

  std::size_t row_count() const {
    std::size_t count = 0;
    for (const Lap& lap : laps) count += lap.rows.size();
    return count;
  }
};

// A vertex that is on a ring.
struct RingVertex {
  VertexId vertex = 0;
  // Shared by the vertices that ring rows connect. From 1, in the order of their best rank.
  VertexId ring_group = 0;
  bool in_cover = false;
  // The ring rows that it sends, and the sum of the amounts that they have.
  std::uint64_t ring_rows = 0;
  std::optional<Decimal> amount;
  // The first step of the ladder of tolerances at which it is on a ring.
  std::optional<double> tolerance;
  // Counted only to rank by.
  std::uint64_t cycles = 0;
};

struct RingEvidence {
  // Every vertex on a ring, by rank.
  Vector<RingVertex> vertices;
  // The ring rows, ascending.
  Vector<RowNumber> rows;
};

struct RingTotals {
  std::uint64_t vertices = 0;
  std::uint64_t ring_rows = 0;
};

// What one rule finds in the rows, and in the same rows with their values shuffled.
struct ProfileStep {
  // Unset is the rule on times alone.
  std::optional<double> tolerance;
  RingTotals real;
  RingTotals by_chance;
};

}  // namespace hccc
