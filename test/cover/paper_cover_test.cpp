// The paper's searches and vertex covers, and both edge covers.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "cover/first_pass.hpp"
#include "cover/paper/steps.hpp"
#include "cycles/plain/depth_first_search.hpp"
#include "support/brute_force.hpp"
#include "support/paper.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

constexpr Pruning kPrunings[] = {Pruning::kNone, Pruning::kBlocks, Pruning::kBlocksAndFilter};

VertexOrder order_for(std::uint64_t seed) {
  return seed % 2 == 0 ? VertexOrder::kDegree : VertexOrder::kId;
}

// Two-way edges along a tree give many 2-cycles and no other, so searches fail often, and with
// blocks that a 2-cycle has made too high. A few more edges then close the cycles to be found.
EdgeList two_way_tree_with_chords(std::uint64_t seed) {
  Random random(seed);
  std::vector<Id> ids(4 + random.below(9));
  std::iota(ids.begin(), ids.end(), 0);
  random.shuffle(ids);
  EdgeList edges;
  for (std::size_t i = 1; i < ids.size(); ++i) edges.emplace_back(ids[i], ids[random.below(i)]);
  edges = both_ways(edges);
  for (std::size_t chords = 1 + random.below(3); chords > 0; --chords) {
    edges.emplace_back(random.below(ids.size()), random.below(ids.size()));
  }
  return edges;
}

// Every pruning must find a cycle exactly where there is one, and the same one.
void check_searches(const EdgeList& edges, CycleRule rule) {
  Loaded loaded(edges);
  const Problem problem = loaded.problem(rule, VertexOrder::kId);
  const CycleList cycles = all_cycles(edges, rule);
  IdSet on_cycles;
  for (const auto& cycle : cycles) on_cycles.insert(cycle.begin(), cycle.end());
  const VertexId count = problem.finder->vertex_count();
  std::vector<Cycle> first(count);
  for (const Pruning pruning : kPrunings) {
    DepthFirstSearch search(problem.finder->graph(), rule, pruning, loaded.context);
    for (VertexId v = 0; v < count; ++v) search.release(v);
    for (VertexId v = 0; v < count; ++v) {
      Cycle cycle;
      const bool found = search.find(v, &cycle);
      ASSERT_EQ(found, on_cycles.contains(loaded.ids[problem.input_vertex[v]])) << v;
      if (pruning != Pruning::kNone) {
        ASSERT_EQ(cycle, first[v]);
      } else if (found) {
        ASSERT_EQ(cycle.front(), v);
        ASSERT_TRUE(is_listed(cycles, loaded.ids_of(problem, cycle)));
        first[v] = cycle;
      }
    }
  }
}

TEST(DepthFirstSearch, AgreesWithBruteForce) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    ASSERT_NO_FATAL_FAILURE(check_searches(random_graph(seed, 9), rules[seed % rules.size()]))
        << seed;
  }
}

TEST(DepthFirstSearch, LowersTheBlocksBehindATwoWayNeighbour) {
  constexpr std::uint32_t kLimits[] = {3, 4, 5, 6, 7, 8, kNoHopLimit};
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    ASSERT_NO_FATAL_FAILURE(check_searches(two_way_tree_with_chords(seed), {3, kLimits[seed % 7]}))
        << seed;
  }
}

std::uint64_t search_work(const EdgeList& edges, CycleRule rule, Pruning pruning) {
  Loaded loaded(edges);
  const Problem problem = loaded.problem(rule, VertexOrder::kId);
  DepthFirstSearch search(problem.finder->graph(), rule, pruning, loaded.context);
  prune(search, numbers_below(problem.finder->vertex_count(), loaded.context), loaded.context);
  return search.work();
}

TEST(DepthFirstSearch, BlocksAvoidWalkingEveryPath) {
  const EdgeList chain = diamond_chain(14);
  EXPECT_GT(search_work(chain, {3, 27}, Pruning::kNone), 1 << 13);
  EXPECT_LT(search_work(chain, {3, 27}, Pruning::kBlocks), 1 << 10);
  EXPECT_LT(search_work(chain, {3, kNoHopLimit}, Pruning::kNone), 1 << 10);
}

TEST(DepthFirstSearch, TheFilterAvoidsEnteringAVertexAgain) {
  // A ring with a shortcut past each vertex: the walk takes the long way first.
  EdgeList edges;
  for (Id v = 0; v < 200; ++v) edges.insert(edges.end(), {{v, (v + 1) % 200}, {v, (v + 2) % 200}});
  EXPECT_LT(5 * search_work(edges, {3, 90}, Pruning::kBlocksAndFilter),
            search_work(edges, {3, 90}, Pruning::kBlocks));
}

TEST(PaperCover, IsValidAndMinimalWhereThePaperSaysSo) {
  const std::vector<CycleRule> rules = all_rules();
  int shrunk_by_pruning = 0;
  for (std::uint64_t seed = 0; seed < 800; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[seed / 2 % rules.size()];
    Loaded loaded(random_graph(seed, 10));
    const CycleList cycles = all_cycles(loaded.edges, rule);
    std::map<Algorithm, IdSet> covers;
    for (const Algorithm algorithm : kPaperAlgorithms) {
      const Solved solved =
          solve(loaded.input(), settings_for(algorithm, rule, order_for(seed)), loaded.context);
      ASSERT_EQ(solved.problem.finder->cover(), solved.solution.cover);
      covers[algorithm] = loaded.id_set(solved.problem, solved.solution.cover);
    }
    // With long cycles, `auto` may start from another set than all vertices.
    Problem problem = loaded.problem(rule, order_for(seed));
    run_first_pass(problem, loaded.context);
    const IdSet top_down = loaded.id_set(problem, problem.finder->cover());
    ASSERT_TRUE(is_minimal_cover(cycles, top_down));
    for (const Algorithm algorithm : kTopDownAlgorithms) ASSERT_EQ(covers[algorithm], top_down);
    ASSERT_TRUE(is_valid_cover(cycles, covers[Algorithm::kBur]));
    ASSERT_TRUE(is_minimal_cover(cycles, covers[Algorithm::kBurPlus]));
    ASSERT_TRUE(std::ranges::includes(covers[Algorithm::kBur], covers[Algorithm::kBurPlus]));
    ASSERT_TRUE(is_minimal_cover(cycles, covers[Algorithm::kDarcDv]));
    shrunk_by_pruning += covers[Algorithm::kBur] != covers[Algorithm::kBurPlus] ? 1 : 0;
  }
  EXPECT_GT(shrunk_by_pruning, 0);
}

TEST(PaperCover, CoversTimeOrderedCycles) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    LoadedPayments loaded(random_payments(seed, 8), random_ring_rule(seed));
    const CycleList rings = all_rings(loaded.payments, loaded.rule);
    for (const Algorithm algorithm : {Algorithm::kBur, Algorithm::kBurPlus, Algorithm::kDarcDv}) {
      const SolverSettings settings = settings_for(algorithm, loaded.rule.lengths, order_for(seed));
      const Solved solved = solve(loaded.timed_input(), settings, loaded.context);
      ASSERT_EQ(solved.problem.finder->cover(), solved.solution.cover) << seed;
      const IdSet cover = loaded.id_set(solved.problem, solved.solution.cover);
      ASSERT_TRUE(is_valid_cover(rings, cover)) << seed;
      ASSERT_TRUE(algorithm == Algorithm::kBur || is_minimal_cover(rings, cover)) << seed;
    }
  }
}

TEST(PaperCover, BottomUpFollowsTheHitCounts) {
  // Three triangles that share vertex 9. The first is covered before 9 stands out.
  Loaded loaded({{1, 2}, {2, 9}, {9, 1}, {3, 4}, {4, 9}, {9, 3}, {5, 6}, {6, 9}, {9, 5}});
  EXPECT_EQ(loaded.cover(settings_for(Algorithm::kBur, {3, 5}, VertexOrder::kId)), (IdSet{1, 9}));
  EXPECT_EQ(loaded.cover(settings_for(Algorithm::kBurPlus, {3, 5}, VertexOrder::kId)), IdSet{9});
  EXPECT_EQ(loaded.cover(settings_for(Algorithm::kBur, {3, 5}, VertexOrder::kDegree)), IdSet{9});
}

TEST(PaperCover, ItsBoundIsBelowTheOptimum) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    Loaded loaded(random_graph(seed, 9));
    SolverSettings settings = settings_for(kPaperAlgorithms[seed % 6], {3, 5});
    settings.wants_bound = true;
    const Solved solved = solve(loaded.input(), settings, loaded.context);
    const double best = optimum(all_cycles(loaded.edges, settings.rule));
    ASSERT_LE(solved.solution.lower_bound, best) << seed;
    ASSERT_TRUE(!solved.solution.optimal || solved.solution.cover.size() == best) << seed;
    ASSERT_EQ(solved.problem.finder->cover(), solved.solution.cover) << seed;
  }
}

// Gives `check` a function that runs the algorithm, for each vertex and edge algorithm in turn.
template <class Check>
void for_each_algorithm(Check check) {
  for (const Algorithm algorithm : kPaperAlgorithms) {
    SCOPED_TRACE(algorithm_name(algorithm));
    check([&](Loaded& loaded, CycleRule rule) {
      EdgeList as_loops;
      for (const Id id : loaded.cover(settings_for(algorithm, rule))) as_loops.emplace_back(id, id);
      return as_loops;
    });
  }
  for (const Algorithm algorithm : kEdgeAlgorithms) {
    SCOPED_TRACE(algorithm_name(algorithm));
    check([&](Loaded& loaded, CycleRule rule) {
      return edge_cover_of(loaded, settings_for(algorithm, rule));
    });
  }
}

TEST(PaperCover, IgnoresRowOrderAndThreads) {
  for_each_algorithm([](auto run) {
    Loaded loaded(skewed_graph(1, 400, 2500));
    Loaded shuffled(loaded.edges, eager_threads(3));
    Random(1).shuffle(shuffled.edges);
    const EdgeList expected = run(loaded, {3, 5});
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(run(shuffled, {3, 5}), expected);
  });
}

TEST(PaperCover, WalksALongRingWithoutRecursion) {
  std::vector<Id> ids(100'000);
  std::iota(ids.begin(), ids.end(), 0);
  Loaded loaded(ring(ids));
  for (const Algorithm algorithm : kTopDownAlgorithms) {
    EXPECT_EQ(loaded.cover(settings_for(algorithm, {3, kNoHopLimit})).size(), 1);
  }
  for (const Algorithm algorithm : kEdgeAlgorithms) {
    EXPECT_EQ(edge_cover_of(loaded, settings_for(algorithm, {3, kNoHopLimit})).size(), 1);
  }
}

TEST(PaperCover, CanBeCancelledInsideOneExponentialSearch) {
  for (const Algorithm algorithm : {Algorithm::kTdb, Algorithm::kBur, Algorithm::kDarcDv}) {
    Host host;
    host.service = [polls = 0]() mutable {
      if (++polls == 200) throw std::runtime_error("cancelled");
    };
    Loaded loaded(diamond_chain(60), host);
    EXPECT_THROW(loaded.cover(settings_for(algorithm, {3, 119})), std::runtime_error);
  }
}

TEST(PaperCover, ObeysTheMemoryCapAndFreesEverything) {
  Loaded loaded(skewed_graph(2, 200, 1000));
  for_each_algorithm([&](auto run) {
    const EdgeList expected = run(loaded, {3, 4});
    int refusals = 0;
    for (std::size_t cap = 8000;; cap += 2000) {
      const MemoryScope scope(std::numeric_limits<std::size_t>::max());
      const std::size_t available = memory_available();
      try {
        const MemoryScope capped(std::numeric_limits<std::size_t>::max() - available + cap);
        EXPECT_EQ(run(loaded, {3, 4}), expected);
        break;
      } catch (const Error& error) {
        ASSERT_STREQ(error.code(), sqlstate::kOutOfMemory);
        ASSERT_EQ(memory_available(), available);
        ++refusals;
      }
    }
    EXPECT_GT(refusals, 0);
  });
}

}  // namespace
}  // namespace hccc::test
