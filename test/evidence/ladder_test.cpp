// The ladder where few accounts trade again and again, so that its walk leaps and edges are busy.
#include "evidence/ladder.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

// Amounts are spread evenly over the logarithms from 100 to `spread` times as much.
Payments repeated_pairs(std::uint64_t seed, std::uint64_t accounts, Id rows, double spread) {
  Random random(seed);
  const auto below = [&](std::uint64_t limit) { return static_cast<Id>(random.below(limit)); };
  Payments payments;
  for (Id key = 0; key < rows; ++key) {
    const double share = static_cast<double>(below(1'000'000)) / 1e6;
    payments.push_back({below(accounts), below(accounts), below(1000),
                        std::llround(100 * std::pow(spread, share)), key});
  }
  return payments;
}

using RowsByStep = std::map<double, std::set<RowNumber>>;

RowsByStep walk(LoadedPayments& loaded, const Input& input, RowFilter filter) {
  Vector<RowNumber> all(loaded.payments.size());
  std::iota(all.begin(), all.end(), 0);
  RowsByStep found;
  walk_ladder({*input.ledger, *input.ids, loaded.rule.lengths}, filter, std::move(all), {},
              loaded.context, [&](double step, std::span<const RowNumber> rows) {
                EXPECT_FALSE(found.contains(step));
                found[step].insert(rows.begin(), rows.end());
              });
  return found;
}

IdSet senders_of(const Payments& payments, const std::set<RowNumber>& rows) {
  IdSet ids;
  for (const RowNumber row : rows) ids.insert(payments[row].source);
  return ids;
}

TEST(Ladder, KeepsTheRowsAndVerticesOfBruteForceAtEveryStepOnAnyNumberOfThreads) {
  std::size_t leaps = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    RingRule rule = random_ring_rule(seed);
    rule.lengths = {1 + static_cast<std::uint32_t>(seed % 3), seed % 4 == 0 ? 3U : 4U};
    rule.rise_percent.reset();
    if (rule.window) *rule.window *= 100;
    // The oracle's cost is the product of the rows on a cycle's edges.
    Payments payments = seed % 4 == 0 ? repeated_pairs(seed, 3, 400, seed % 8 == 0 ? 2 : 9)
                                      : repeated_pairs(seed, 4 + seed % 5, 70, 2);
    LoadedPayments loaded(payments, rule, seed % 5 == 0 ? eager_threads(3) : Host());
    const Input input = loaded.timed_input();
    const RowsByStep rows = walk(loaded, input, ring_rows);
    const RowsByStep around = walk(loaded, input, rows_between_ring_vertices);
    ASSERT_EQ(rows.size(), 8U);
    ASSERT_EQ(around.size(), 8U);
    for (const auto& [step, found] : rows) {
      SCOPED_TRACE(step);
      // Whole amounts below 1,000 are within 0.001 of each other only if they are equal.
      rule.tolerance_percent = std::lround(100 * step);
      std::set<RowNumber> expected;
      for (const auto& [key, length] : all_ring_rows(payments, rule))
        expected.insert(static_cast<RowNumber>(key));
      ASSERT_EQ(found, expected);
      ASSERT_TRUE(std::ranges::includes(around.at(step), expected));
      ASSERT_EQ(senders_of(payments, around.at(step)), senders_of(payments, expected));
    }
    leaps += rows.at(0.2) == rows.at(0.5) && rows.at(0.01) != rows.at(0.2) ? 1 : 0;
  }
  EXPECT_GT(leaps, 5U);
}

// The polls that `search(loaded, input)` makes, which follow its work.
template <class Search>
int polls_of(const Payments& payments, const RingRule& rule, Search search) {
  Host host;
  int polls = 0;
  host.service = [&] { ++polls; };
  LoadedPayments loaded(payments, rule, host);
  const Input input = loaded.timed_input();
  polls = 0;
  search(loaded, input);
  return polls;
}

TEST(Ladder, TenTimesTheRowsOnTheSamePairsTakeAboutTenTimesTheWork) {
  for (const bool timed : {false, true}) {
    for (const RowFilter filter : std::array<RowFilter, 2>{ring_rows, rows_between_ring_vertices}) {
      const auto polls = [&](Id rows) {
        return polls_of(repeated_pairs(1, 5, rows, 8000), {{3, 5}, timed, false, {}, {}},
                        [&](LoadedPayments& loaded, const Input& input) {
                          EXPECT_GT(walk(loaded, input, filter).at(0.5).size(), rows / 2);
                        });
      };
      const int few = polls(6000);
      const int many = polls(60'000);
      EXPECT_LT(many, 15 * few) << timed;
    }
  }
}

// Two edges of the circle are too early for any ring. Small groups of root hops cost more than
// their hops do one by one, and large ones far less.
TEST(Ladder, AStepRulesOutABusyCircleInLargeGroups) {
  const auto polls = [](Id rows) {
    Payments payments;
    for (Id i = 0; i < rows; ++i) {
      const Id early = std::array<Id, 5>{0, 0, 2, 0, 1}[i % 5];
      payments.push_back({i % 5, (i + 1) % 5, i - early * rows, 100'000 + i % 997, i});
    }
    return polls_of(
        payments, {{3, 5}, true, false, {}, 10}, [](LoadedPayments& loaded, const Input& input) {
          EXPECT_TRUE(
              ring_rows({*input.ledger, *input.ids, loaded.rule.lengths}, loaded.context).empty());
        });
  };
  // A search for each hop would take a hundred times the work.
  EXPECT_LT(polls(50'000), 30 * polls(5000));
}

}  // namespace
}  // namespace hccc::test
