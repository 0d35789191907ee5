// The indexes by amount. A search has many ways to a ring, so it can hide a hop that they miss.
#include "cycles/timed/timeline.hpp"

#include <gtest/gtest.h>

#include <set>

#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

TEST(Timeline, FindsTheHopsOfABusyEdgeWithinABandOfAmounts) {
  constexpr Rank kAmounts = 40;
  std::size_t busy_edges = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto below = [&](std::uint32_t limit) { return static_cast<Rank>(random.below(limit)); };
    const auto rule = std::make_shared<HopRule>();
    rule->amounts[kForward].assign(kAmounts, {0, kAmounts - 1});
    HopSet set{{}, rule};
    // Edges of all sizes, with self-loops among them.
    for (RowNumber row = 0; row < 600; ++row)
      set.hops.push_back(
          {below(5), below(1 + below(5)), static_cast<Time>(below(9)), below(kAmounts), row});
    Context context;
    const Timeline timeline(5, std::move(set), {}, context);
    for (VertexId pair = 0; pair < 25; ++pair) {
      const IndexRange edge = timeline.on_edge(pair / 5, pair % 5);
      if (pair / 5 == pair % 5 || edge.size() <= Timeline::kShortList) continue;
      ++busy_edges;
      const Rank low = below(kAmounts);
      const Band band{low, low + below(10)};
      std::multiset<HopIndex> expected;
      for (HopIndex hop = edge.begin; hop < edge.end; ++hop) {
        if (band.low <= timeline[hop].amount && timeline[hop].amount <= band.high)
          expected.insert(hop);
      }
      const std::span<const HopIndex> found = timeline.hops_within(edge, band);
      ASSERT_EQ(std::multiset(found.begin(), found.end()), expected);
    }
  }
  EXPECT_GT(busy_edges, 100U);
}

}  // namespace
}  // namespace hccc::test
