#include <gtest/gtest.h>

#include <algorithm>

#include "base/sorting.hpp"
#include "cycles/plain/plain_finder.hpp"
#include "cycles/plain/search_marks.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

// The length of the shortest cycle through `id` whose other vertices are all in `free`, or 0.
std::size_t shortest_through(const CycleList& cycles, Id id, const IdSet& free) {
  std::size_t shortest = 0;
  for (const auto& cycle : cycles) {
    const bool usable = std::ranges::count(cycle, id) == 1 && std::ranges::all_of(cycle, [&](Id u) {
                          return u == id || free.contains(u);
                        });
    if (usable && (shortest == 0 || cycle.size() < shortest)) shortest = cycle.size();
  }
  return shortest;
}

TEST(PlainFinder, AgreesWithBruteForceWhileTheFreeSetChanges) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[seed % rules.size()];
    Loaded loaded(random_graph(seed, 10));
    const CycleList cycles = all_cycles(loaded.edges, rule);
    const Problem problem = loaded.problem(rule);
    CycleFinder& finder = *problem.finder;
    if (finder.vertex_count() == 0) {
      ASSERT_TRUE(cycles.empty());
      continue;
    }
    Random random(seed);
    const auto pick = [&] { return static_cast<VertexId>(random.below(finder.vertex_count())); };
    const auto id_of = [&](VertexId v) { return loaded.ids[problem.input_vertex[v]]; };
    IdSet free;
    for (int step = 0; step < 30; ++step) {
      const VertexId moved = pick();
      if (free.insert(id_of(moved)).second) {
        finder.release(moved);
      } else if (step % 3 == 0) {
        free.erase(id_of(moved));
        finder.block(moved);
      }
      const VertexId v = pick();
      const Steering steering{step % 4 == 0 ? pick() : kNoVertex,
                              step % 2 == 0 ? &random : nullptr};
      IdSet usable = free;
      if (steering.avoid != kNoVertex) usable.erase(id_of(steering.avoid));
      const std::size_t expected = shortest_through(cycles, id_of(v), usable);

      Cycle cycle;
      ASSERT_EQ(finder.find(v, &cycle, steering), expected > 0);
      if (expected == 0) continue;
      ASSERT_EQ(cycle.front(), v);
      ASSERT_TRUE(is_listed(cycles, loaded.ids_of(problem, cycle)));
      ASSERT_EQ(shortest_through({loaded.ids_of(problem, cycle)}, id_of(v), usable), expected);
    }
  }
}

TEST(PlainFinder, ARestrictedFinderSeesOnlyItsOwnVertices) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule{static_cast<std::uint32_t>(1 + seed % 3), 5};
    Loaded loaded(random_graph(seed, 10));
    const CycleList cycles = all_cycles(loaded.edges, rule);
    const Problem problem = loaded.problem(rule);
    std::vector<VertexId> kept;
    for (VertexId v = problem.finder->vertex_count(); v-- > 0;) {
      if ((v + seed) % 4 != 0) kept.push_back(v);
    }
    const auto part = problem.finder->restricted_to(kept, loaded.context);
    for (VertexId i = 0; i < kept.size(); ++i) part->release(i);
    const std::vector<Id> ids = loaded.ids_of(problem, kept);
    for (VertexId i = 0; i < kept.size(); ++i) {
      EXPECT_EQ(part->find(i), shortest_through(cycles, ids[i], loaded.id_set(problem, kept)) > 0);
    }
  }
}

// The same edges among `count` vertices.
Graph padded(const Graph& graph, VertexId count, Context& context) {
  Graph copy{copy_of(graph.out, context), copy_of(graph.in, context), Buffer<std::uint8_t>(count)};
  std::ranges::copy(graph.has_loop, copy.has_loop.begin());
  for (Adjacency* lists : {&copy.out, &copy.in}) {
    lists->offsets.resize(count + 1);
    std::fill(&lists->offsets[graph.vertex_count()], lists->offsets.end(), graph.edge_count());
  }
  return copy;
}

// A large graph keeps its marks in a hash table, which the longer of these searches outgrow.
TEST(PlainFinder, FindsTheSameCyclesInALargeGraph) {
  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule{1 + seed % 3, 4 + 2 * seed};
    Loaded loaded(skewed_graph(seed, 20'000, 40'000 + 10'000 * static_cast<int>(seed)));
    // Each of these has a long way round, and so a search that reaches much of the graph.
    for (Id tail = -1; tail > -10; --tail) {
      for (Id v = 0; v < 1000 * -tail; ++v)
        loaded.edges.insert(loaded.edges.end(), {{tail, 2 * v + 100'000}, {2 * v + 100'000, v}});
      loaded.edges.emplace_back(1000 - tail, tail);
    }
    const Problem problem = loaded.problem(rule);
    CycleFinder& small = *problem.finder;
    const auto large =
        make_plain_finder(padded(small.graph(), SearchMarks::kCachedVertices + 1, loaded.context),
                          rule, loaded.context);
    const Vector<VertexId> all = numbers_below(small.vertex_count(), loaded.context);
    small.release_all(all);
    large->release_all(all);
    for (const VertexId v : all) {
      if (v % 50 != 0 && loaded.ids[problem.input_vertex[v]] >= 0) continue;
      Cycle expected;
      Cycle cycle;
      ASSERT_EQ(large->find(v, &cycle), small.find(v, &expected));
      ASSERT_EQ(cycle, expected);
    }
  }
}

}  // namespace
}  // namespace hccc::test
