#include "cycles/plain/short_counts.hpp"

#include <gtest/gtest.h>

#include "base/sorting.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

constexpr std::uint64_t kAmpleWork = 1'000'000'000;

std::map<Id, std::uint64_t> cycles_through(const EdgeList& edges, CycleRule rule) {
  std::map<Id, std::uint64_t> through;
  for (const auto& cycle : all_cycles(edges, rule)) {
    for (const Id id : cycle) ++through[id];
  }
  return through;
}

TEST(ShortCounts, AgreeWithBruteForceInWideAndNarrowBatches) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    const auto min_length = static_cast<std::uint32_t>(1 + seed % 3);
    const CycleRule rule{
        min_length, std::max<std::uint32_t>(min_length, std::min<std::uint64_t>(seed / 3 % 8, 5))};
    const bool is_large = seed % 5 == 0;
    EdgeList edges = is_large ? skewed_graph(seed, 200, 350) : random_graph(seed, 10);
    if (seed % 10 == 0) edges = both_ways(skewed_graph(seed, 200, 220));
    Loaded loaded(edges, eager_threads(1 + seed % 2));
    const Problem problem = loaded.problem(rule);
    const Graph& graph = problem.finder->graph();
    Vector<VertexId> roots = numbers_below(graph.vertex_count(), loaded.context);
    Random(seed).shuffle(roots);
    // Too little room for sixteen roots at a time.
    std::optional<MemoryScope> tight;
    if (is_large && seed % 7 < 3 && roots.size() > 50) {
      constexpr std::size_t kCap = std::size_t{1} << 40;
      tight.emplace(kCap);
      tight.emplace(kCap - memory_available() + 280 * roots.size());
    }
    const auto counts = count_short_cycles(graph, rule, roots, kAmpleWork, loaded.context);
    auto expected = cycles_through(edges, rule);
    const std::vector<Id> ids = loaded.ids_of(problem, roots);
    for (std::size_t i = 0; i < roots.size(); ++i) {
      ASSERT_TRUE(counts[i].exact);
      ASSERT_EQ(counts[i].cycles, expected[ids[i]]);
    }
  }
}

TEST(ShortCounts, ReachBeyond32BitsAndBoundFromBelowWhenTrianglesCostTooMuch) {
  constexpr std::uint64_t kOthers = 299;
  Loaded loaded(complete_graph(kOthers + 1));
  const Problem problem = loaded.problem({3, 5});
  const std::uint64_t all = kOthers * (kOthers - 1) * (1 + (kOthers - 2) * (1 + kOthers - 3));
  const auto count = [&](std::uint64_t work) {
    const std::vector<VertexId> roots = {7};
    return count_short_cycles(problem.finder->graph(), {3, 5}, roots, work, loaded.context)[0];
  };
  EXPECT_TRUE(count(kAmpleWork).exact);
  EXPECT_EQ(count(kAmpleWork).cycles, all);
  EXPECT_FALSE(count(1000).exact);
  EXPECT_LE(count(1000).cycles, all);
  EXPECT_GT(count(1000).cycles, all / 100 * 99);
}

TEST(ShortCounts, EndAtTheSameRootOnAnyThreads) {
  const EdgeList edges = both_ways(skewed_graph(3, 300, 500));
  auto expected = cycles_through(edges, {3, 5});
  for (const std::uint64_t work : {100, 20'000}) {
    std::set<std::vector<std::uint64_t>> results;
    for (const unsigned threads : {1, 3}) {
      Loaded loaded(edges, eager_threads(threads));
      const Problem problem = loaded.problem({3, 5});
      const Vector<VertexId> roots = numbers_below(problem.finder->vertex_count(), loaded.context);
      const auto counts =
          count_short_cycles(problem.finder->graph(), {3, 5}, roots, work, loaded.context);
      const std::vector<Id> ids = loaded.ids_of(problem, roots);
      std::vector<std::uint64_t> cycles;
      for (const CycleCount& count : counts) {
        const std::uint64_t all = expected[ids[cycles.size()]];
        EXPECT_TRUE(count.exact ? count.cycles == all : count.cycles <= all);
        cycles.push_back(count.cycles);
      }
      EXPECT_FALSE(counts.back().exact);
      results.insert(cycles);
    }
    EXPECT_EQ(results.size(), 1U);
  }
}

}  // namespace
}  // namespace hccc::test
