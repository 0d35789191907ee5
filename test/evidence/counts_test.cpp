#include "evidence/counts.hpp"

#include <gtest/gtest.h>

#include "base/sorting.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

// For all vertices, by id. Those that the problem leaves out are not in it.
std::map<Id, CycleCount> counts_by_id(const Payments& rows, const RingRule& rule,
                                      std::optional<std::uint64_t> work, Host host = {}) {
  LoadedPayments loaded(rows, rule, std::move(host));
  const Problem problem = loaded.timed_problem();
  const Vector<CycleCount> counts = count_cycles(
      problem, numbers_below(problem.finder->vertex_count(), loaded.context), loaded.context, work);
  std::map<Id, CycleCount> by_id;
  for (VertexId v = 0; v < counts.size(); ++v)
    by_id[loaded.ids[problem.input_vertex[v]]] = counts[v];
  return by_id;
}

RingRule plain_rule(std::uint32_t hop_limit, bool timed = false) {
  RingRule rule;
  rule.lengths = {3, hop_limit};
  rule.timed = timed;
  return rule;
}

Vector<CycleCount> counts_of(const EdgeList& edges, std::uint32_t hop_limit, bool timed,
                             std::optional<std::uint64_t> work) {
  Vector<CycleCount> counts;
  for (const auto& [id, count] :
       counts_by_id(as_payments(edges), plain_rule(hop_limit, timed), work))
    counts.push_back(count);
  return counts;
}

Payments with_random_values(const EdgeList& edges) {
  Payments rows = as_payments(edges);
  Random random(edges.size());
  for (Payment& row : rows) {
    row.time = static_cast<std::int64_t>(random.below(100));
    row.amount = static_cast<std::int64_t>(100 + random.below(400));
  }
  return rows;
}

// Graphs and rules whose counts are too many for a first sample, and few enough to check.
std::vector<std::pair<Payments, RingRule>> sampled_cases() {
  EdgeList even;
  Random random(7);
  while (even.size() < 900) even.emplace_back(random.below(300), random.below(300));
  const Payments ledger = with_random_values(skewed_graph(6, 60, 1100));
  RingRule window = plain_rule(5, true);
  window.window = 45;
  RingRule tolerance = plain_rule(5);
  tolerance.tolerance_percent = 12;
  return {{as_payments(skewed_graph(1, 500, 9000)), plain_rule(5)},
          {as_payments(both_ways(skewed_graph(2, 300, 1500))), plain_rule(4)},
          {as_payments(skewed_graph(3, 90, 500)), plain_rule(6)},
          {as_payments(even), plain_rule(11)},
          {ledger, plain_rule(5, true)},
          {ledger, window},
          {ledger, tolerance}};
}

TEST(Counts, WithNoWorkForExactOnesAgreeWithBruteForceOrAreFlagged) {
  int exact = 0;
  int estimated = 0;
  double ratios = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(seed);
    const Payments rows = random_payments(seed, 8);
    const RingRule rule =
        seed % 2 == 0 ? random_ring_rule(seed)
                      : RingRule{all_rules()[seed % all_rules().size()], false, false, {}, {}};
    std::map<Id, std::uint64_t> truth;
    for (const std::vector<Id>& ring : all_rings(rows, rule)) {
      for (const Id id : ring) ++truth[id];
    }
    for (const auto& [id, count] : counts_by_id(rows, rule, 0)) {
      ASSERT_EQ(count.cycles > 0, truth[id] > 0);
      ASSERT_TRUE(!count.exact || count.cycles == truth[id]);
      ++(count.exact ? exact : estimated);
      if (!count.exact && truth[id] > 0)
        ratios += static_cast<double>(count.cycles) / static_cast<double>(truth[id]);
    }
  }
  EXPECT_GT(exact, 500);
  ASSERT_GT(estimated, 20);
  EXPECT_NEAR(ratios / estimated, 1, 0.05);
}

TEST(Counts, NineEstimatesInTenAreWithinAFactorOfOneAndAHalf) {
  for (const auto& [rows, rule] : sampled_cases()) {
    SCOPED_TRACE(std::to_string(rows.size()) +
                 " rows, k = " + std::to_string(rule.lengths.hop_limit));
    const auto whole = counts_by_id(rows, rule, {});
    int estimated = 0;
    int close = 0;
    for (const auto& [id, count] : counts_by_id(rows, rule, 0)) {
      ASSERT_TRUE(whole.at(id).exact);
      const std::uint64_t truth = whole.at(id).cycles;
      ASSERT_TRUE(!count.exact || count.cycles == truth);
      if (count.exact) continue;
      ++estimated;
      close += 2 * std::max(count.cycles, truth) <= 3 * std::min(count.cycles, truth) ? 1 : 0;
    }
    EXPECT_GE(estimated, 25);
    EXPECT_GE(10 * close, 9 * estimated);
  }
}

TEST(Counts, EstimatesDependNeitherOnTheOrderOfRowsNorOnThreads) {
  const auto numbers = [](const std::map<Id, CycleCount>& counts) {
    std::map<Id, std::pair<std::uint64_t, bool>> plain;
    for (const auto& [id, count] : counts) plain[id] = {count.cycles, count.exact};
    return plain;
  };
  for (auto& [rows, rule] : sampled_cases()) {
    const auto first = numbers(counts_by_id(rows, rule, 0));
    std::ranges::reverse(rows);
    EXPECT_EQ(numbers(counts_by_id(rows, rule, 0, eager_threads(3))), first);
  }
}

TEST(Counts, OfLongCyclesAreEstimatedUpToWhatABigintHolds) {
  for (const CycleCount& count : counts_of(diamond_chain(40), kNoHopLimit, false, 1000)) {
    const double doublings = std::log2(static_cast<double>(count.cycles));
    EXPECT_TRUE(doublings > 38.4 && doublings < 40.6) << doublings;
  }
  for (const CycleCount& count : counts_of(complete_graph(30), kNoHopLimit, false, 1000)) {
    EXPECT_FALSE(count.exact);
    EXPECT_GT(count.cycles, std::uint64_t{9'000'000'000'000'000'000U});
    EXPECT_LE(count.cycles, std::uint64_t{INT64_MAX});
  }
}

TEST(Counts, OnASmallGraphAreExactWithTheWorkOfOneVisitToEachCycle) {
  const EdgeList edges = skewed_graph(3, 14, 90);
  for (const bool timed : {false, true}) {
    const auto whole = counts_of(edges, 9, timed, {});
    std::uint64_t needed = 0;
    std::uint64_t work = 1000;
    for (const CycleCount& count : whole) needed += count.work;
    Vector<CycleCount> capped;
    do {
      capped = counts_of(edges, 9, timed, work += work / 4);
    } while (!std::ranges::all_of(capped, &CycleCount::exact));
    EXPECT_LT(work, needed / 2);
    for (std::size_t v = 0; v < whole.size(); ++v) EXPECT_EQ(capped[v].cycles, whole[v].cycles);
  }
}

TEST(Counts, ThatAreEstimatesGetANoticeWhereTheyDecideARank) {
  std::vector<std::string> notices;
  Host host;
  host.notice = [&](const Notice& notice) { notices.push_back(notice.message); };
  const Context context(host);
  const EdgeList edges = skewed_graph(2, 60, 260);
  notify_cut_counts(counts_of(edges, 5, false, {}), context);
  EXPECT_EQ(notices.size(), 0U);
  notify_cut_counts(counts_of(edges, 12, false, 1000), context);
  ASSERT_EQ(notices.size(), 1U);
  EXPECT_NE(notices[0].find("are estimates"), std::string::npos);
}

TEST(Counts, ALeaderIsExactLongBeforeAllAre) {
  const EdgeList edges = skewed_graph(4, 400, 3000);
  for (const auto& [hop_limit, timed] : {std::pair{5U, false}, {5U, true}, {6U, false}}) {
    SCOPED_TRACE(hop_limit);
    const auto whole = counts_of(edges, hop_limit, timed, {});
    const auto leader = std::ranges::max_element(whole, {}, &CycleCount::cycles) - whole.begin();
    Vector<CycleCount> capped;
    for (std::uint64_t work = 3000; capped.empty() || !capped[leader].exact; work *= 3) {
      capped = counts_of(edges, hop_limit, timed, work);
      for (std::size_t v = 0; v < whole.size(); ++v) {
        ASSERT_TRUE(whole[v].exact);
        ASSERT_TRUE(!capped[v].exact || capped[v].cycles == whole[v].cycles);
      }
    }
    EXPECT_GT(std::ranges::count(capped, false, &CycleCount::exact), std::ssize(whole) / 4);
  }
}

}  // namespace
}  // namespace hccc::test
