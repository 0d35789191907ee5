// Times and amounts as ranks among all rows. The score sees nothing else of them, so it has no
// unit, and a value that many rows share is close to nothing.
#pragma once

#include "ledger/ledger.hpp"

namespace hccc {

// The ranks from `begin` up to, but without, `end`: one for each row that has the value. An unknown
// value has all ranks.
struct RankRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  std::uint32_t size() const { return end - begin; }
  std::uint32_t middle() const { return begin + size() / 2; }
  friend auto operator<=>(const RankRange&, const RankRange&) = default;
};

// In ranks. It is never less than the rows that share either value.
inline std::uint32_t rank_distance(RankRange a, RankRange b) {
  const std::uint32_t apart = std::max(a.middle(), b.middle()) - std::min(a.middle(), b.middle());
  return std::max({apart, a.size(), b.size()});
}

// Whether the step leads to lower ranks: to an earlier time, or to a larger amount.
inline bool goes_back(RankRange from, RankRange to) {
  return to.end <= from.begin;
}

// What a window or a tolerance allows beside one value. Both count distinct values, ascending.
struct Nearness {
  Rank value = 0;
  Band near;
};

struct RankedColumn {
  // By the ledger's row.
  Buffer<RankRange> ranks;
  // By RankRange::begin. Empty without a window or a tolerance.
  Buffer<Nearness> nearness;
  // How many of the amounts are negative.
  std::uint32_t negative_ranks = 0;
};

// Both rank the values of `rows`. Without the column, every value is unknown.
// The earliest time comes first.
RankedColumn rank_by_time(const Ledger& ledger, std::span<const RowNumber> rows, Context& context);
// Negative amounts come first, and within each sign the largest by size. The amounts of each
// currency are spread over all ranks of their sign, so a rank tells how large one is for its own.
RankedColumn rank_by_amount(const Ledger& ledger, std::span<const RowNumber> rows,
                            Context& context);

}  // namespace hccc
