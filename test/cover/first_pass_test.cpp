#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "cover/verifier.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

constexpr int kMillion = 1'000'000;

// Checks the count of work, which unlike time is the same on every machine.
void expect_near_linear(EdgeList edges, const SolverSettings& settings, std::size_t cover_size) {
  Loaded loaded(std::move(edges));
  const Solved solved = solve(loaded.input(), settings, loaded.context);
  EXPECT_EQ(solved.solution.cover.size(), cover_size);
  EXPECT_LT(solved.problem.finder->work(), 100 * loaded.edges.size());
}

TEST(FirstPass, IsValidAndMinimalUnderEveryRule) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    for (const CycleRule rule : all_rules()) {
      Loaded loaded(random_graph(seed, 10));
      const VertexOrder order = seed % 2 == 0 ? VertexOrder::kDegree : VertexOrder::kId;
      ASSERT_TRUE(
          is_minimal_cover(all_cycles(loaded.edges, rule), loaded.cover(one_pass(rule, order))))
          << "seed " << seed << ", lengths " << rule.min_length << " to " << rule.hop_limit;
    }
  }
}

TEST(FirstPass, IgnoresRowOrderRepeatsAndThreads) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    EdgeList edges = skewed_graph(seed, 3000, 3000 * static_cast<int>(2 + seed));
    if (seed % 3 == 0) edges = both_ways(edges);
    const SolverSettings settings = one_pass(
        {static_cast<std::uint32_t>(3 - seed % 2), static_cast<std::uint32_t>(3 + seed % 5)});
    const IdSet expected = Loaded(edges).cover(settings);
    EXPECT_FALSE(expected.empty());
    const EdgeList repeats(edges.begin(), edges.begin() + 1000);
    edges.insert(edges.end(), repeats.begin(), repeats.end());
    Random(seed).shuffle(edges);
    EXPECT_EQ(Loaded(edges, eager_threads(2 + seed % 3)).cover(settings), expected) << seed;
  }
}

TEST(FirstPass, AnEmptyGraphHasAnEmptyCover) {
  EXPECT_TRUE(Loaded({}).cover(one_pass({1, 5})).empty());
}

TEST(FirstPass, LeavesTwoVerticesOfACompleteGraph) {
  EXPECT_EQ(Loaded(complete_graph(200)).cover(one_pass({3, 5})).size(), 198);
  EXPECT_EQ(Loaded(complete_graph(200)).cover(one_pass({2, 5})).size(), 199);
}

TEST(FirstPass, DoesNotWalkEveryPathOfADiamondChain) {
  expect_near_linear(diamond_chain(60), one_pass({3, 119}), 0);
  expect_near_linear(diamond_chain(60), one_pass({3, 120}), 1);
}

TEST(FirstPass, HandlesARingOfAMillionVertices) {
  std::vector<Id> ids(kMillion);
  std::iota(ids.begin(), ids.end(), 0);
  expect_near_linear(ring(ids), one_pass({3, kNoHopLimit}), 1);
  expect_near_linear(ring(ids), one_pass({3, kMillion - 1}), 0);
}

TEST(FirstPass, HandlesLongRingsInAnyOrder) {
  std::vector<Id> alternating(50'000);
  for (Id i = 0; i < std::ssize(alternating); ++i) alternating[i] = i + i % 2 * kMillion;
  std::vector<Id> shuffled = alternating;
  Random(1).shuffle(shuffled);
  for (const auto& ids : {alternating, shuffled}) {
    expect_near_linear(ring(ids), one_pass({2, kNoHopLimit}), 1);
    expect_near_linear(both_ways(ring(ids)), one_pass({3, kNoHopLimit}), 1);
  }
}

TEST(FirstPass, HandlesAHubWithAMillionNeighbours) {
  EdgeList star;
  for (Id leaf = 1; leaf <= kMillion; ++leaf) star.emplace_back(0, leaf);
  star = both_ways(star);
  expect_near_linear(star, one_pass({3, 5}), 0);
  star.emplace_back(1, kMillion);
  expect_near_linear(star, one_pass({3, 5}), 1);
}

TEST(Verifier, AgreesWithBruteForce) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[seed % rules.size()];
    Loaded loaded(random_graph(seed, 9));
    const CycleList cycles = all_cycles(loaded.edges, rule);
    IdSet cover = loaded.cover(one_pass(rule, VertexOrder::kId));
    if (seed % 5 < 2 && !cover.empty()) cover.erase(cover.begin());
    if (seed % 5 == 1 || seed % 5 == 2) cover.insert(loaded.edges.front().first);
    if (seed % 35 == 3) cover.insert(-kMillion);
    std::vector<VertexId> claimed;
    for (const Id id : cover) claimed.push_back(loaded.ids.find(id));

    Problem problem = loaded.problem(rule);
    const Verdict verdict = verify_cover(problem, claimed, loaded.context);
    ASSERT_EQ(verdict.valid(), is_valid_cover(cycles, cover));
    ASSERT_EQ(verdict.minimal(), is_minimal_cover(cycles, cover));
    if (!verdict.valid()) {
      std::vector<Id> missed;
      for (const VertexId v : verdict.uncovered) missed.push_back(loaded.ids[v]);
      EXPECT_TRUE(is_listed(cycles, missed));
      EXPECT_FALSE(is_valid_cover({missed}, cover));
    } else if (verdict.redundant) {
      cover.erase(std::next(cover.begin(), static_cast<int>(*verdict.redundant)));
      EXPECT_TRUE(is_valid_cover(cycles, cover));
    }
  }
}

}  // namespace
}  // namespace hccc::test
