#include <gtest/gtest.h>

#include "base/sorting.hpp"
#include "cover/search/local_search.hpp"
#include "cover/search/swap_search.hpp"
#include "cycles/plain/plain_finder.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

Problem batched_problem(Loaded& loaded, CycleRule rule, BatchSizes sizes) {
  Problem problem = loaded.problem(rule);
  const Vector<VertexId> all = numbers_below(problem.finder->vertex_count(), loaded.context);
  problem.finder = make_plain_finder(induced_subgraph(problem.finder->graph(), all, loaded.context),
                                     rule, loaded.context, sizes);
  problem.finder->release_unneeded(all, loaded.context);
  return problem;
}

// Many small graphs side by side, so that there are several batches and brute force can still list
// the cycles.
TEST(BatchPass, IsValidAndMinimalUnderEveryRule) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 3 * rules.size(); ++seed) {
    const CycleRule rule = rules[seed % rules.size()];
    EdgeList edges;
    for (Id part = 0; part < 12; ++part) {
      std::map<Id, Id> number;
      const auto id = [&](Id old) { return number.emplace(old, part * 100 + number.size()).first; };
      for (const auto& [a, b] : random_graph(seed * 12 + part, 7)) {
        const Id source = id(a)->second;
        edges.emplace_back(source, id(b)->second);
      }
    }
    Loaded loaded(edges);
    const Problem problem = batched_problem(loaded, rule, {0, 1, 0});
    ASSERT_TRUE(
        is_minimal_cover(all_cycles(edges, rule), loaded.id_set(problem, problem.finder->cover())))
        << seed;
  }
}

// Large batches make searches meet their own batch.
TEST(BatchPass, EqualsTheOrderedPassAndLeavesTheSameListsOnAnyThreads) {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    EdgeList edges = skewed_graph(seed, 1500, 1500 * static_cast<int>(2 + seed % 7));
    if (seed % 4 == 0) edges = both_ways(edges);
    const CycleRule rule{static_cast<std::uint32_t>(3 - seed % 3),
                         static_cast<std::uint32_t>(3 + seed % 5)};
    const BatchSizes sizes{0, EdgeIndex{50} << seed % 6, seed % 5 == 0 ? ~EdgeIndex{0} : 0};
    Loaded alone(edges);
    Loaded threaded(edges, eager_threads(2 + seed % 2));
    const Problem first = batched_problem(alone, rule, sizes);
    const Problem second = batched_problem(threaded, rule, sizes);
    ASSERT_EQ(alone.id_set(first, first.finder->cover()), Loaded(edges).cover(one_pass(rule)));
    ASSERT_EQ(first.finder->cover(), second.finder->cover());
    const Graph& one = first.finder->graph();
    const Graph& other = second.finder->graph();
    EXPECT_TRUE(std::ranges::equal(one.out.neighbours, other.out.neighbours));
    EXPECT_TRUE(std::ranges::equal(one.in.neighbours, other.in.neighbours));
    for (const VertexId v : first.finder->cover()) ASSERT_TRUE(first.finder->find(v));
  }
}

void anneal(Problem& problem, std::uint64_t seed, std::uint64_t work, Context& context) {
  Random random(seed);
  Budget budget(work, {}, context);
  anneal_by_swaps(problem, {.hot = 0.5, .cold = 0.1}, random, budget);
}

// A whole cover is in one batch here, so its moves meet all the time.
TEST(BatchesOfSwaps, LeaveAValidAndMinimalCoverUnderEveryRule) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const CycleRule rule = rules[seed % rules.size()];
    if (rule.hop_limit > 6) continue;
    Loaded loaded(skewed_graph(seed, 40, 70 + static_cast<int>(seed % 50)));
    Problem problem = batched_problem(loaded, rule, {0, 1, 0});
    anneal(problem, seed, 200 + seed * 20, loaded.context);
    ASSERT_TRUE(is_minimal_cover(all_cycles(loaded.edges, rule),
                                 loaded.id_set(problem, problem.finder->cover())))
        << seed;
  }
}

TEST(BatchesOfSwaps, GiveTheSameSmallerCoverOnAnyThreads) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const EdgeList edges = skewed_graph(seed, 3000, 30'000);
    Loaded alone(edges);
    Loaded threaded(edges, eager_threads(2 + seed % 2));
    Problem first = batched_problem(alone, {}, {0, 1000, 0});
    Problem second = batched_problem(threaded, {}, {0, 1000, 0});
    EXPECT_TRUE(run_search_round(first, 0, 1'000'000, {}, alone.context));
    run_search_round(second, 0, 1'000'000, {}, threaded.context);
    ASSERT_EQ(first.finder->cover(), second.finder->cover());
    for (VertexId v = 0; v < first.finder->vertex_count(); ++v)
      ASSERT_NE(first.finder->find(v), first.finder->is_free(v));
  }
}

}  // namespace
}  // namespace hccc::test
