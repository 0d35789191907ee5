// What a shard may leave out of the rows that it sends. src/slices/README.md says why no ring is
// lost.
#pragma once

#include "api/analysis.hpp"
#include "ledger/row_rule.hpp"

namespace hccc {

// Whether the answer depends on ring rows alone, and `window` or `per` can keep a ring to a shard.
bool can_reduce_on_shards(const Analysis& analysis);

// It allows all that any question needs under `rule`, so that all get the same rows, and one cover.
RowRule rule_for_shards(const RowRule& rule, const Options& options);

// From the first to the last time of some rows. Either may be infinite.
struct TimeSpan {
  Decimal first = Decimal::infinity(false);
  Decimal last = Decimal::infinity(true);

  bool empty() const { return compare(first, last) > 0; }
  // NaN counts as infinity, since it hides the true maximum from SQL's max().
  void include(const Decimal& time);
  bool overlaps(const TimeSpan& other) const {
    return compare(other.first, last) < 0 && compare(first, other.last) < 0;
  }
};

// The times at which a row of one shard can share no ring with a row of another. Without its ends.
struct Interior {
  Decimal after = Decimal::infinity(true);
  Decimal before = Decimal::infinity(false);

  bool holds(const Decimal& time) const {
    return compare(after, time) < 0 && compare(time, before) < 0;
  }
};

// Of `spans[shard]` among the others. Unset if none of its rows can lie there.
std::optional<Interior> interior_of(std::size_t shard, std::span<const TimeSpan> spans,
                                    const Decimal& window);

}  // namespace hccc
