#include <gtest/gtest.h>

#include <cmath>

#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

// By the seed: none, small whole numbers, fractions, or many orders of magnitude. Some vertices are
// frozen and some protected.
Costs random_costs(const EdgeList& edges, std::uint64_t seed) {
  Costs costs;
  if (seed % 4 == 0) return costs;
  Random random(seed);
  for (const auto& [id, unused] : edges) {
    const double kinds[] = {1.0 + static_cast<double>(random.below(4)), 0.1 + random.unit(),
                            std::pow(10.0, 12 * random.unit() - 6)};
    const std::uint64_t draw = random.below(12);
    costs[id] = draw == 0 ? 0 : draw == 1 ? HUGE_VAL : kinds[seed % 4 - 1];
  }
  return costs;
}

Request request_for(CycleRule rule, int effort) {
  Request request = one_pass(rule);
  request.effort = effort;
  request.wants_bound = true;
  return request;
}

TEST(Optimum, TheBoundAndTheCoverEncloseIt) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[scramble(seed) % rules.size()];
    Loaded loaded(random_graph(seed, 9));
    const Costs costs = random_costs(loaded.edges, seed);
    const CycleList cycles = all_cycles(loaded.edges, rule);
    const double best = optimum(cycles, costs);
    if (std::isinf(best)) continue;
    const Solved solved =
        solve(loaded.input(costs), request_for(rule, 1 + seed % 2), loaded.context);
    ASSERT_TRUE(is_minimal_cover(cycles, loaded.id_set(solved.problem, solved.solution.cover)));
    ASSERT_LE(solved.solution.lower_bound, best * (1 + 1e-15));
  }
}

}  // namespace
}  // namespace hccc::test
