#include "evidence/counts.hpp"

#include <gtest/gtest.h>

#include "base/sorting.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

// For all vertices, by id, with an exact 0 for those that the problem leaves out.
Vector<CycleCount> counts_of(const EdgeList& edges, std::uint32_t hop_limit, bool timed,
                             std::optional<std::uint64_t> work) {
  RingRule rule;
  rule.lengths = {3, hop_limit};
  rule.timed = timed;
  LoadedPayments loaded(as_payments(edges), rule);
  const Problem problem = loaded.timed_problem();
  const Vector<CycleCount> counts = count_cycles(
      problem, numbers_below(problem.finder->vertex_count(), loaded.context), loaded.context, work);
  Vector<CycleCount> by_id(loaded.ids.size());
  for (VertexId v = 0; v < counts.size(); ++v) by_id[problem.input_vertex[v]] = counts[v];
  return by_id;
}

TEST(Counts, UnderALongerLimitAreAtLeastThoseOfFiveHops) {
  const EdgeList edges = skewed_graph(2, 60, 260);
  for (const bool timed : {false, true}) {
    const auto five = counts_of(edges, 5, timed, {});
    std::uint64_t work = 1000;
    while (!std::ranges::all_of(counts_of(edges, 5, timed, work), &CycleCount::exact)) work *= 2;
    for (const std::uint32_t hop_limit : {12U, kNoHopLimit}) {
      const auto longer = counts_of(edges, hop_limit, timed, work);
      ASSERT_EQ(longer.size(), five.size());
      EXPECT_FALSE(std::ranges::all_of(longer, &CycleCount::exact));
      for (std::size_t v = 0; v < five.size(); ++v) EXPECT_GE(longer[v].cycles, five[v].cycles);
    }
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

TEST(Counts, ThatAreCutShortGetANoticeWhereTheyDecideARank) {
  std::vector<std::string> notices;
  Host host;
  host.notice = [&](const Notice& notice) { notices.push_back(notice.message); };
  const Context context(host);
  const EdgeList edges = skewed_graph(2, 60, 260);
  notify_cut_counts(counts_of(edges, 5, false, {}), context);
  EXPECT_EQ(notices.size(), 0U);
  notify_cut_counts(counts_of(edges, 12, false, 1000), context);
  ASSERT_EQ(notices.size(), 1U);
  EXPECT_NE(notices[0].find("ranks may be wrong"), std::string::npos);
}

TEST(Counts, TheLeaderIsExactLongBeforeAllAre) {
  const EdgeList edges = skewed_graph(4, 400, 3000);
  for (const auto& [hop_limit, timed] : {std::pair{5U, false}, {5U, true}, {6U, false}}) {
    SCOPED_TRACE(hop_limit);
    const auto whole = counts_of(edges, hop_limit, timed, {});
    const auto leader = std::ranges::max_element(whole, {}, &CycleCount::cycles) - whole.begin();
    Vector<CycleCount> capped;
    for (std::uint64_t work = 3000; capped.empty() || !capped[leader].exact; work += work / 2) {
      capped = counts_of(edges, hop_limit, timed, work);
      for (std::size_t v = 0; v < whole.size(); ++v) {
        ASSERT_TRUE(whole[v].exact);
        ASSERT_LE(capped[v].cycles, whole[v].cycles);
        ASSERT_TRUE(!capped[v].exact || capped[v].cycles == whole[v].cycles);
      }
    }
    EXPECT_GT(std::ranges::count(capped, false, &CycleCount::exact), std::ssize(whole) / 4);
  }
}

}  // namespace
}  // namespace hccc::test
