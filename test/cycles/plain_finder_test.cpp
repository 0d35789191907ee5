#include <gtest/gtest.h>

#include <algorithm>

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

}  // namespace
}  // namespace hccc::test
