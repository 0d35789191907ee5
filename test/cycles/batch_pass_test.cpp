#include <gtest/gtest.h>

#include "base/sorting.hpp"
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

}  // namespace
}  // namespace hccc::test
