#include "cover/stable/warm_start.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "support/brute_force.hpp"
#include "support/referee.hpp"

namespace hccc::test {
namespace {

struct Refreshed {
  IdSet cover;
  double cost;
  double lower_bound;
  bool optimal;
};

// With `carried`, as a job would do it night after night.
Refreshed refresh(const EdgeList& edges, const IdSet& previous, const SolverSettings& settings,
                  const Costs& costs = {}, Host host = {}, Precedent* carried = nullptr) {
  Loaded loaded(edges, std::move(host));
  Input input = loaded.input(costs);
  std::vector<VertexId> vertices;
  for (const Id id : previous) vertices.push_back(loaded.ids.find(id));
  Precedent alone;
  Precedent& precedent = carried != nullptr ? *carried : alone;
  precedent.cover = vertices;
  const Solved solved = solve_near(precedent, std::move(input), settings, loaded.context);
  const Solution& solution = solved.solution;
  EXPECT_EQ(solved.problem.finder->cover(), solution.cover);
  return {loaded.id_set(solved.problem, solution.cover), solved.problem.cost(solution.cover),
          solution.lower_bound, solution.optimal};
}

// Inserts, updates or deletes a few rows.
void edit_rows(EdgeList& edges, Random& random) {
  for (std::uint64_t edits = 1 + random.below(4); edits > 0 && edges.size() > 1; --edits) {
    const Id source = edges[random.below(edges.size())].first;
    const Id target = edges[random.below(edges.size())].second;
    const std::uint64_t kind = random.below(3);
    if (kind != 0) edges.erase(edges.begin() + static_cast<int>(random.below(edges.size())));
    if (kind != 1) edges.emplace_back(source, target);
  }
}

Costs mixed_costs(const EdgeList& edges, Random& random) {
  constexpr double kChoices[] = {0, 0.5, 1, 1, 2, 7, 40, HUGE_VAL};
  Costs costs;
  for (const auto& edge : edges) costs[edge.first] = kChoices[random.below(std::size(kChoices))];
  return costs;
}

std::size_t changes_between(const IdSet& a, const IdSet& b) {
  std::vector<Id> differing;
  std::set_symmetric_difference(a.begin(), a.end(), b.begin(), b.end(),
                                std::back_inserter(differing));
  return differing.size();
}

TEST(WarmStart, AgreesWithBruteForceAfterAnyEdits) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SolverSettings settings = one_pass(rules[seed % rules.size()]);
    settings.wants_bound = true;
    if (seed % 4 == 0) settings.algorithm = Algorithm::kExact;
    if (seed % 12 == 1) settings.algorithm = Algorithm::kBur;
    if (seed % 5 < 2) settings.effort.reset();
    Precedent large{.cover = {}, .many_edges = 0};
    EdgeList edges = random_graph(seed, 9);
    // The first start is any set of vertices, not a cover.
    IdSet previous = {-999'999'999};
    for (const auto& edge : edges) {
      if (random.below(8) == 0) previous.insert(edge.first);
    }
    for (int step = 0; step < 5; ++step, edit_rows(edges, random)) {
      const Costs costs = seed % 3 == 0 ? mixed_costs(edges, random) : Costs();
      const CycleList cycles = all_cycles(edges, settings.rule);
      const double least = optimum(cycles, costs);
      if (std::isinf(least)) {
        ASSERT_THROW(refresh(edges, previous, settings, costs), Error);
        continue;
      }
      const Refreshed now = refresh(edges, previous, settings, costs, {}, &large);
      ASSERT_TRUE(is_minimal_cover(cycles, now.cover));
      ASSERT_TRUE(std::isfinite(now.cost));
      ASSERT_LE(now.lower_bound, least);
      ASSERT_TRUE(!now.optimal || now.cost == least);
      std::erase_if(previous,
                    [&](Id id) { return costs.contains(id) && std::isinf(costs.at(id)); });
      if (settings.algorithm == Algorithm::kExact) {
        ASSERT_EQ(now.cost, least);
      } else if (is_valid_cover(cycles, previous)) {
        ASSERT_TRUE(std::ranges::includes(previous, now.cover));
      }
      ASSERT_EQ(refresh(edges, now.cover, settings, costs).cover, now.cover);
      previous = now.cover;
    }
  }
}

TEST(WarmStart, KeepsAnyMinimalCoverHoweverLarge) {
  EdgeList petals;
  IdSet tips;
  for (Id i = 1; i < 400; i += 2) {
    petals.insert(petals.end(), {{0, i}, {i, i + 1}, {i + 1, 0}});
    tips.insert(i);
  }
  SolverSettings settings = one_pass({3, 5});
  EXPECT_EQ(refresh(petals, tips, settings).cover, tips);
  settings.algorithm = Algorithm::kExact;
  EXPECT_EQ(refresh(petals, tips, settings).cover, IdSet{0});
}

TEST(WarmStart, SparesAnOldVertexWhereThatCostsLittle) {
  EdgeList edges;
  IdSet previous;
  for (Id i = 0; i < 150; i += 3) {
    edges.insert(edges.end(), {{i, i + 1}, {i + 1, i + 2}, {i + 2, i}});
    previous.insert(i);
  }
  // Vertex 1 would cover this ring and that of vertex 0, which is two changes instead of one.
  edges.insert(edges.end(), {{1, 200}, {200, 201}, {201, 1}});
  const IdSet cover = refresh(edges, previous, one_pass({3, 5})).cover;
  EXPECT_EQ(changes_between(previous, cover), 1);
  EXPECT_TRUE(is_minimal_cover(all_cycles(edges, {3, 5}), cover));
}

TEST(WarmStart, StaysQuietAndSmallAsAGraphGrows) {
  const EdgeList all = skewed_graph(3, 2500, 16'000);
  EdgeList edges(all.begin(), all.begin() + 13'000);
  const SolverSettings settings = one_pass({3, 4});
  IdSet previous = Loaded(edges).cover(settings);
  std::size_t changes = 0;
  constexpr int kSteps = 20;
  for (int step = 0; step < kSteps; ++step) {
    edges.assign(all.begin(), all.begin() + std::ssize(edges) + 30);
    const Refreshed now = refresh(edges, previous, settings);
    changes += changes_between(previous, now.cover);
    EXPECT_LE(now.cost, 1.03 * Loaded(edges).cover(settings).size()) << step;
    previous = now.cover;
  }
  EXPECT_GT(changes, 0);
  EXPECT_LE(changes, 0.02 * kSteps * previous.size());
  const Ruling ruling = referee(edges, previous, 4);
  EXPECT_TRUE(ruling.valid && ruling.all_needed);
}

TEST(WarmStart, OnALargeGraphSearchesOnlyNowAndThenAndStaysAsSmall) {
  const EdgeList all = skewed_graph(3, 9000, 61'000);
  EdgeList edges(all.begin(), all.begin() + 60'000);
  for (Id i = 100'000; i < 103'000; i += 3)
    edges.insert(edges.end(), {{i, i + 1}, {i + 1, i + 2}, {i + 2, i}});
  SolverSettings settings = one_pass({3, 5});
  settings.effort.reset();
  settings.wants_bound = true;
  Precedent large{.cover = {}, .many_edges = 0};
  IdSet previous = refresh(edges, {}, settings, {}, {}, &large).cover;
  int searches = 0;
  constexpr int kSteps = 20;
  for (int step = 0; step < kSteps; ++step) {
    const auto arriving = all.begin() + 60'000 + std::ptrdiff_t{30} * step;
    edges.insert(edges.end(), arriving, arriving + 30);
    Host host;
    host.new_phase = [&](const char* phase, std::uint64_t /*total*/) {
      searches += std::string_view(phase) == "improving the cover" ? 1 : 0;
    };
    previous = refresh(edges, previous, settings, {}, host, &large).cover;
    EXPECT_LE(large.last_search.value().later_changes, previous.size() / 195);
  }
  EXPECT_GE(searches, 1);
  EXPECT_LE(searches, kSteps / 2);
  EXPECT_LE(previous.size(), 1.0125 * Loaded(edges).cover(settings).size());
  const Ruling ruling = referee(edges, previous, 5);
  EXPECT_TRUE(ruling.valid && ruling.all_needed);
}

TEST(WarmStart, MendsAnyCoverWithoutASearchAsBruteForceWould) {
  const std::vector<CycleRule> rules = all_rules();
  // Enough members that no change to the small graph beside them makes a search due.
  EdgeList triangles;
  IdSet corners;
  for (Id i = 0; i < 9000; i += 3) {
    const Id first = Id{1} << 61 | i;
    triangles.insert(triangles.end(),
                     {{first, first + 1}, {first + 1, first + 2}, {first + 2, first}});
    corners.insert(first);
  }
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    SolverSettings settings = one_pass(rules[seed % rules.size()]);
    if (settings.rule.hop_limit < 3) continue;
    settings.effort.reset();
    settings.wants_bound = true;
    Random random(seed);
    const EdgeList small = random_graph(seed, 9);
    EdgeList edges = triangles;
    edges.insert(edges.end(), small.begin(), small.end());
    IdSet previous = corners;
    for (const auto& edge : small) {
      if (random.below(8) == 0) previous.insert(edge.first);
    }
    Precedent large{.cover = {}, .last_search = Precedent::Search{}, .many_edges = 0};
    IdSet cover = refresh(edges, previous, settings, {}, {}, &large).cover;
    ASSERT_EQ(large.last_search.value().lower_bound, 0);
    ASSERT_EQ(large.last_search.value().later_changes, changes_between(previous, cover));
    for (const Id corner : corners) ASSERT_EQ(cover.erase(corner), 1);
    ASSERT_TRUE(is_minimal_cover(all_cycles(small, settings.rule), cover));
  }
}

TEST(WarmStart, SearchesOnceDeletedRowsHaveLoweredTheBound) {
  EdgeList petals;
  EdgeList edges;
  for (Id i = 1; i < 400; i += 4) {
    petals.insert(petals.end(), {{0, i}, {i, i + 1}, {i + 1, 0}});
    edges.insert(edges.end(), {{i, i + 2}, {i + 2, i + 3}, {i + 3, i}});
  }
  edges.insert(edges.end(), petals.begin(), petals.end());
  SolverSettings settings = one_pass({3, 5});
  settings.effort.reset();
  settings.wants_bound = true;
  Precedent large{.cover = {}, .many_edges = 0};
  const IdSet tips = refresh(edges, {}, settings, {}, {}, &large).cover;
  EXPECT_EQ(large.last_search.value().lower_bound, 100);
  refresh(petals, tips, settings, {}, {}, &large);
  EXPECT_EQ(large.last_search.value().lower_bound, 1);
}

// A poor start and many new rows make the search take and undo long chains of exchanges.
TEST(WarmStart, CatchesUpWhateverTheRowOrderAndThreads) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    EdgeList edges = skewed_graph(seed, 300, 1800);
    const IdSet previous =
        Loaded({edges.begin(), edges.begin() + 1500}).cover(one_pass({3, 5}, VertexOrder::kId));
    const SolverSettings settings = one_pass({3, 5});
    const Refreshed now = refresh(edges, previous, settings);
    const Ruling ruling = referee(edges, now.cover, 5);
    EXPECT_TRUE(ruling.valid && ruling.all_needed);
    EXPECT_LT(now.cover.size(), previous.size());
    Random(seed).shuffle(edges);
    EXPECT_EQ(refresh(edges, previous, settings, {}, eager_threads(3)).cover, now.cover);
  }
}

}  // namespace
}  // namespace hccc::test
