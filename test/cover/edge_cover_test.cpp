// Edge covers, against brute force.
#include "cover/edges/edge_cover.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/error.hpp"
#include "support/paper.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

using IdPair = std::pair<Id, Id>;

// Gives each edge a number, so that the oracles for vertex covers can judge an edge cover.
class EdgeOracle {
 public:
  // `weights` has one entry for each row, or none.
  EdgeOracle(const EdgeList& rows, const std::vector<double>& weights, const CycleList& cycles) {
    for (std::size_t i = 0; i < weights.size(); ++i) costs_[number(rows[i])] += weights[i];
    for (const auto& cycle : cycles) {
      cycles_.emplace_back();
      for (const IdPair& edge : ring(cycle)) cycles_.back().push_back(number(edge));
    }
    // Short cycles first keep the branching narrow.
    std::ranges::stable_sort(cycles_, {}, &std::vector<Id>::size);
  }

  double best() const { return optimum(cycles_, costs_); }

  void expect_minimal(const Loaded& loaded, const EdgeSolution& solution) {
    IdSet cover;
    double cost = 0;
    for (const Edge edge : solution.edges) {
      const Id id = number({loaded.ids[edge.source], loaded.ids[edge.target]});
      EXPECT_TRUE(cover.insert(id).second);
      cost += costs_.empty() ? 1 : costs_.at(id);
    }
    EXPECT_TRUE(is_minimal_cover(cycles_, cover));
    EXPECT_NEAR(solution.cost, cost, cost * 1e-14);
  }

 private:
  Id number(IdPair edge) { return numbers_.emplace(edge, numbers_.size()).first->second; }

  std::map<IdPair, Id> numbers_;
  Costs costs_;
  CycleList cycles_;
};

// None for some seeds. Otherwise a few rows are free and a few protected.
std::vector<double> random_weights(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<double> weights;
  while (seed % 3 != 0 && weights.size() < count) {
    const double kinds[] = {
        static_cast<double>(1 + random.below(5)), static_cast<double>(1 + random.below(300)) / 100,
        random.unit(), random.below(2) == 0 ? 1 : 1e12, std::pow(10.0, 500 * random.unit() - 250)};
    const std::uint64_t draw = random.below(10);
    weights.push_back(draw == 0 ? 0 : draw == 1 ? HUGE_VAL : kinds[seed % std::size(kinds)]);
  }
  return weights;
}

EdgeSolution solve_weighted(Loaded& loaded, Input input, const std::vector<double>& weights,
                            const SolverSettings& settings) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const auto [source, target] = loaded.edges[i];
    input.weights.push_back({{loaded.ids.find(source), loaded.ids.find(target)}, weights[i]});
  }
  return solve_edges(std::move(input), settings, loaded.context);
}

template <class MakeInput>
void expect_all_algorithms_right(Loaded& loaded, MakeInput input, CycleRule rule,
                                 const CycleList& cycles, std::uint64_t seed) {
  const std::vector<double> weights = random_weights(loaded.edges.size(), seed);
  EdgeOracle oracle(loaded.edges, weights, cycles);
  const double best = oracle.best();
  double last_cost = HUGE_VAL;
  for (const auto& [algorithm, effort] : {std::pair(Algorithm::kAuto, 0),
                                          {Algorithm::kAuto, 1},
                                          {Algorithm::kExact, 1},
                                          {Algorithm::kDarc, 0}}) {
    if (algorithm == Algorithm::kDarc && !weights.empty()) continue;
    SolverSettings settings =
        settings_for(algorithm, rule, seed % 2 == 0 ? VertexOrder::kDegree : VertexOrder::kId);
    settings.effort = effort;
    settings.wants_bound = true;
    if (std::isinf(best)) {
      EXPECT_THROW(solve_weighted(loaded, input(), weights, settings), Error);
      continue;
    }
    const EdgeSolution solution = solve_weighted(loaded, input(), weights, settings);
    oracle.expect_minimal(loaded, solution);
    EXPECT_LE(solution.lower_bound, best * (1 + 1e-14));
    EXPECT_TRUE(!solution.optimal || solution.cost <= best * (1 + 1e-11));
    EXPECT_TRUE(solution.optimal || algorithm != Algorithm::kExact);
    EXPECT_TRUE(solution.cost <= last_cost || algorithm == Algorithm::kDarc);
    last_cost = solution.cost;
  }
}

TEST(EdgeCover, IsMinimalAndExactFindsTheOptimumUnderEveryRule) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 450 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    CycleRule rule = rules[scramble(seed) % rules.size()];
    if (seed % 4 == 0) rule.hop_limit = kNoHopLimit;
    EdgeList rows = random_graph(seed, 7);
    rows.resize(std::min<std::size_t>(rows.size(), 24));
    Loaded loaded(rows);
    expect_all_algorithms_right(
        loaded, [&] { return loaded.input(); }, rule, all_cycles(rows, rule), seed);
  }
}

TEST(EdgeCover, TheSameHoldsUnderRingRules) {
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Payments rows = random_payments(seed, 6);
    rows.resize(std::min<std::size_t>(rows.size(), 36));
    LoadedPayments loaded(rows, random_ring_rule(seed));
    expect_all_algorithms_right(
        loaded, [&] { return loaded.timed_input(); }, loaded.rule.lengths,
        all_rings(loaded.payments, loaded.rule), seed);
  }
}

TEST(EdgeCover, IgnoresTheOrderOfWeightedRows) {
  for (const CycleRule rule : {CycleRule{3, 4}, {2, kNoHopLimit}, {3, kNoHopLimit}}) {
    std::vector<std::pair<IdPair, double>> rows;
    Random random(1);
    for (const IdPair& edge : skewed_graph(4, 60, 1200)) rows.emplace_back(edge, random.unit());
    std::set<std::pair<double, EdgeList>> results;
    for (const unsigned threads : {1, 3}) {
      random.shuffle(rows);
      EdgeList edges;
      std::vector<double> weights;
      for (const auto& [edge, weight] : rows) {
        edges.push_back(edge);
        weights.push_back(weight);
      }
      Loaded loaded(edges, eager_threads(threads));
      const EdgeSolution solution =
          solve_weighted(loaded, loaded.input(), weights, settings_for(Algorithm::kAuto, rule));
      edges.clear();
      for (const auto [a, b] : solution.edges) edges.emplace_back(loaded.ids[a], loaded.ids[b]);
      results.emplace(solution.cost, edges);
    }
    EXPECT_EQ(results.size(), 1);
  }
}

TEST(EdgeCover, AddsDecimalsAsDecimals) {
  Loaded loaded({{1, 2}, {1, 2}, {2, 1}});
  const EdgeSolution solution = solve_weighted(loaded, loaded.input(), {0.1, 0.2, 0.4},
                                               settings_for(Algorithm::kExact, {2, 2}));
  EXPECT_EQ(solution.cost, 0.3);
  EXPECT_EQ(solution.lower_bound, 0.3);
}

TEST(EdgeCover, EffortAndTimeMakeItSmallerAndKeepItMinimal) {
  Loaded loaded(skewed_graph(3, 60, 400));
  EdgeOracle oracle(loaded.edges, {}, all_cycles(loaded.edges, {3, 3}));
  SolverSettings settings = one_pass({3, 3});
  const EdgeList one_pass_cover = edge_cover_of(loaded, settings);
  EXPECT_TRUE(std::ranges::is_sorted(one_pass_cover));
  settings.effort = 3;
  EXPECT_LT(edge_cover_of(loaded, settings).size(), one_pass_cover.size());

  settings.effort.reset();
  settings.deadline = Clock::now();
  EXPECT_EQ(edge_cover_of(loaded, settings), one_pass_cover);
  settings.deadline = deadline_after(Clock::now(), 0.05);
  oracle.expect_minimal(loaded, solve_edges(loaded.input(), settings, loaded.context));
}

}  // namespace
}  // namespace hccc::test
