// The walks and the search for near hops, each against a plain count.
#include <gtest/gtest.h>

#include "leads/hop_lists.hpp"
#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

using Payees = std::map<VertexId, std::set<VertexId>>;

struct WalkChances {
  std::array<double, 6> closings{};
  // By the first three vertices.
  std::map<std::array<VertexId, 3>, double> open;
};

// `chance` is that of the path, once its first pair is given.
void follow_walks(const Payees& payees, std::vector<VertexId>& path, double chance,
                  WalkChances& chances) {
  const std::set<VertexId>& next = payees.at(path.back());
  chance /= static_cast<double>(next.size());
  for (const VertexId v : next) {
    if (v == path[0]) {
      chances.closings[std::min<std::size_t>(path.size(), 5)] +=
          chance / static_cast<double>(payees.at(v).size());
    } else if (std::ranges::count(path, v) > 0 || path.size() == 12) {
      chances.open[{path[0], path[1], path.size() > 2 ? path[2] : v}] += chance;
    } else {
      path.push_back(v);
      follow_walks(payees, path, chance, chances);
      path.pop_back();
    }
  }
}

TEST(Walks, ComeCloseToTheExactChances) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    LeadLedger loaded(noisy_payments(seed, 14, 40), no_rule());
    const HopTable table = loaded.table();
    Payees payees;
    for (const RankedHop& hop : table.hops) {
      if (hop.pair_rows > 0) payees[hop.source].insert(hop.target);
    }
    WalkChances exact;
    for (const auto& [source, targets] : payees) {
      for (const VertexId target : targets) {
        std::vector path = {source, target};
        follow_walks(payees, path, 1, exact);
      }
    }
    exact.closings[5] /= 8;
    ASSERT_GT(exact.open.size(), 10);

    const Walks walks = take_walks(table, loaded.context);
    for (std::size_t length = 2; length <= 5; ++length) {
      EXPECT_NEAR(walks.closings[length], exact.closings[length], 0.15);
    }
    for (const HopStep step : walks.open_steps) {
      const RankedHop& from = table.hops[step.from];
      ASSERT_EQ(from.target, table.hops[step.to].source);
      exact.open.at({from.source, from.target, table.hops[step.to].target}) -= walks.step_weight;
    }
    for (const auto& [vertices, error] : exact.open) EXPECT_NEAR(error, 0, 0.15);
  }
}

TEST(NearHops, AreThoseOfAScan) {
  std::size_t found_in_all = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Payments payments = noisy_payments(seed, 6, 600);
    for (Payment& row : payments) {
      if (seed % 2 == 0) row.time /= 50'000;
      if (seed % 3 == 0) row.amount /= 10'000;
    }
    LeadLedger loaded(payments, no_rule());
    const HopTable table = loaded.table();
    const HopLists lists(table, &RankedHop::source, loaded.context);
    Meter meter(loaded.context);
    Random random(seed);
    NearHops all(table, 1000);
    NearHops few(table, 2);
    for (const RankedHop& here : table.hops) {
      const auto some_ranks = [&] { return static_cast<float>(1 << random.below(9)); };
      Closeness closeness{some_ranks(), some_ranks(), 0};
      closeness.product = closeness.time * closeness.amount * some_ranks();
      const auto apart = [](RankRange a, RankRange b, float least) {
        return std::max(least,
                        std::abs(static_cast<float>(a.middle()) - static_cast<float>(b.middle())));
      };
      std::multiset<HopNumber> expected;
      for (HopNumber number = 0; number < table.size(); ++number) {
        const RankedHop& hop = table.hops[number];
        const float product = apart(here.values.time, hop.values.time, closeness.time) *
                              apart(here.values.amount, hop.values.amount, closeness.amount);
        if (hop.source == here.target && product <= closeness.product) expected.insert(number);
      }
      const auto found_by = [&](NearHops& near) {
        const auto hops = near.find(lists, here.target, here.values, closeness, meter);
        return std::multiset(hops.begin(), hops.end());
      };
      ASSERT_EQ(found_by(all), expected);
      ASSERT_TRUE(std::ranges::includes(expected, found_by(few)));
      found_in_all += expected.size();
    }
    EXPECT_FALSE(all.was_cut());
    EXPECT_TRUE(few.was_cut());
  }
  EXPECT_GT(found_in_all, 10'000);
}

}  // namespace
}  // namespace hccc::test
