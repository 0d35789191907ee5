// Covers with no hop limit, against one plain search for each vertex or edge.
#include <gtest/gtest.h>

#include <cmath>

#include "base/sorting.hpp"
#include "cover/edges/edge_cover.hpp"
#include "cover/first_pass.hpp"
#include "cover/search/edge_search.hpp"
#include "cover/verifier.hpp"
#include "cycles/order/ordered_pass.hpp"
#include "cycles/plain/edge_finder.hpp"
#include "support/paper.hpp"

namespace hccc::test {
namespace {

// The seed decides the density, how near an edge's ends lie, and how many edges are two-way.
EdgeList mixed_graph(std::uint64_t seed, Id vertex_count) {
  Random random(seed);
  const std::uint64_t span = seed % 2 == 0 ? vertex_count : 8;
  const double two_way = static_cast<double>(random.below(4)) / 3;
  EdgeList edges;
  for (auto count = vertex_count * (1 + random.below(4)); count > 0; --count) {
    const auto source = static_cast<Id>(random.below(vertex_count));
    edges.emplace_back(source, (source + vertex_count - 2 + random.below(span)) % vertex_count);
    if (random.unit() < two_way) edges.emplace_back(edges.back().second, source);
  }
  return edges;
}

// All edges point up but for `strays`, so as many vertices or edges are a cover.
EdgeList deep_graph(std::uint64_t seed, Id vertex_count, int degree, int strays) {
  Random random(seed);
  EdgeList edges;
  for (Id i = 0; i < degree * vertex_count; ++i) {
    const auto low = static_cast<Id>(random.below(vertex_count));
    const Id high = low + 1 + static_cast<Id>(random.below(i < strays ? vertex_count / 8 : 40));
    edges.push_back(i < strays ? std::pair(high, low) : std::pair(low, high));
  }
  return edges;
}

// Without patience it keeps an order from the start, and sweeps after every cycle that it meets.
TEST(LongCycles, TheOrderedPassFreesWhatPlainSearchesDo) {
  for (std::uint64_t seed = 0; seed < 480; ++seed) {
    const CycleRule rule{static_cast<std::uint32_t>(seed % 5 < 2 ? 1 + seed % 5 : 3), kNoHopLimit};
    Loaded loaded(mixed_graph(seed / 2, seed % 48 < 2 ? 500 : 10 + static_cast<Id>(seed % 50)));
    const auto run = [&](bool ordered) {
      const Problem problem = loaded.problem(rule);
      EdgeFinder edges(problem.finder->graph(), rule, loaded.context);
      CycleFinder& finder = seed % 2 == 0 ? *problem.finder : edges;
      Vector<VertexId> elements = numbers_below(finder.vertex_count(), loaded.context);
      Random(seed).shuffle(elements);
      const std::span<const VertexId> all = elements;
      const std::size_t plainly = ordered ? all.size() * (seed % 3) / 3 : all.size();
      finder.CycleFinder::prune(all.first(plainly));
      Meter meter(loaded.context);
      run_ordered_pass(all.subspan(plainly), finder, false, meter, loaded.context, 0);
      return finder.cover();
    };
    ASSERT_EQ(run(true), run(false)) << seed;
  }
}

// A finder in which exactly `cover` is blocked finds a cycle through each of those, and no other.
void expect_minimal_by_searches(CycleFinder& finder) {
  for (VertexId v = 0; v < finder.vertex_count(); ++v) {
    ASSERT_EQ(finder.find(v), !finder.is_free(v)) << v;
  }
}

TEST(LongCycles, CoversOfLargerGraphsAreMinimalAndSpareWhatIsProtected) {
  for (std::uint64_t seed = 0; seed < 24 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule{static_cast<std::uint32_t>(1 + seed % 3),
                         seed % 8 == 7 ? 40 : kNoHopLimit};
    Loaded loaded(seed % 4 == 3 ? deep_graph(seed, 800, 3, 8) : mixed_graph(seed, 800));
    Problem vertices = loaded.problem(rule);
    const Problem unused = loaded.problem(rule);
    Problem edges;
    edges.finder = std::make_unique<EdgeFinder>(unused.finder->graph(), rule, loaded.context);
    Random random(seed);
    for (Problem* problem : {&vertices, &edges}) {
      CycleFinder& finder = *problem->finder;
      for (VertexId v = 0; seed % 5 < 3 && v < finder.vertex_count(); ++v) {
        const bool protects = random.below(4) == 0 && !finder.find(v);
        if (protects) finder.release(v);
        problem->costs.push_back(protects ? HUGE_VAL : static_cast<double>(random.below(9)));
      }
      if (problem == &edges) {
        run_first_edge_pass(edges, loaded.context);
        expect_minimal_by_searches(finder);
        anneal_edges(edges, 0, 100'000, {}, loaded.context);
      } else {
        finder.block_all();
        run_first_pass(vertices, loaded.context, VertexOrder::kDegree);
      }
      expect_minimal_by_searches(finder);
      EXPECT_TRUE(std::isfinite(problem->cost(finder.cover())));
    }
  }
}

TEST(LongCycles, OnePassFindsTheStrayEdgesOfADeepGraph) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Loaded loaded(deep_graph(seed, 20'000, 3 + static_cast<int>(seed), 30));
    const SolverSettings settings =
        one_pass({static_cast<std::uint32_t>(2 + seed % 2), kNoHopLimit});
    const Solved solved = solve(loaded.input(), settings, loaded.context);
    EXPECT_LE(solved.solution.cover.size(), 30) << seed;
    EXPECT_LT(solved.problem.finder->work(), 100 * loaded.edges.size()) << seed;
    EXPECT_LE(edge_cover_of(loaded, settings).size(), 30) << seed;
  }
}

// One search for each vertex of the cover would walk half of the mesh.
TEST(LongCycles, AMeshIsCoveredAndVerifiedInAboutLinearWork) {
  constexpr Id kSide = 300;
  EdgeList edges;
  for (Id v = 0; v < kSide * kSide; ++v) {
    edges.emplace_back(v, v / kSide * kSide + (v + 1) % kSide);
    edges.emplace_back(v, (v + kSide) % (kSide * kSide));
  }
  Loaded loaded(edges);
  const Solved solved = solve(loaded.input(), one_pass({3, kNoHopLimit}), loaded.context);
  EXPECT_LE(solved.solution.cover.size(), 2 * kSide);
  EXPECT_LT(solved.problem.finder->work(), 100 * edges.size());
  Problem problem = loaded.problem({3, kNoHopLimit});
  const Vector<VertexId> cover = solved.problem.to_input(solved.solution.cover);
  EXPECT_TRUE(verify_cover(problem, cover, loaded.context).minimal());
  EXPECT_LT(problem.finder->work(), 100 * edges.size());
}

}  // namespace
}  // namespace hccc::test
