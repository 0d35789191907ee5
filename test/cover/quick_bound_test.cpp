#include "cover/search/quick_bound.hpp"

#include <gtest/gtest.h>

#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

TEST(QuickBound, NeverUnderstatesWhatIsToGain) {
  const std::vector<CycleRule> rules = all_rules();
  int proven = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[seed % rules.size()];
    Loaded loaded(random_graph(seed, 8));
    Costs costs;
    for (const auto& edge : seed % 2 == 0 ? loaded.edges : EdgeList()) {
      costs[edge.first] = static_cast<double>(scramble(edge.first + seed) % 4);
    }
    const Solved solved = solve(loaded.input(costs), one_pass(rule), loaded.context);
    Budget budget(kNoWorkLimit, {}, loaded.context);
    const double gain = most_to_gain(solved.problem, 1, budget).value_or(-1);
    const double cost = solved.problem.cost(solved.solution.cover);
    ASSERT_GE(gain, cost - optimum(all_cycles(loaded.edges, rule), costs));
    proven += gain == 0 && cost > 0 ? 1 : 0;
  }
  EXPECT_GT(proven, 40);
}

TEST(QuickBound, SparesTheDefaultItsSearch) {
  EdgeList edges = complete_graph(4);
  for (Id first = 100; first < 9100; first += 3) {
    for (const auto& edge : ring({first, first + 1, first + 2})) edges.push_back(edge);
  }
  Loaded loaded(edges);
  const auto work = [&](int effort) {
    SolverSettings settings = one_pass({3, 5});
    settings.effort = effort;
    return solve(loaded.input(), settings, loaded.context).problem.finder->work();
  };
  EXPECT_LT(work(1), work(0) * 3 / 2);
  EXPECT_GT(work(2), work(0) * 2);
}

}  // namespace
}  // namespace hccc::test
