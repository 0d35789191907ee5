// The local search, the bounds and `exact`, against brute force.
#include <gtest/gtest.h>

#include <cmath>

#include "base/error.hpp"
#include "cover/auto_cover.hpp"
#include "cover/first_pass.hpp"
#include "cover/proof/branch_and_cut.hpp"
#include "cover/proof/cost_scale.hpp"
#include "cover/search/order_search.hpp"
#include "cover/search/swap_search.hpp"
#include "cover/simplex/simplex.hpp"
#include "support/brute_force.hpp"
#include "support/referee.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

// Sums in another order may differ in their last bit.
constexpr double kLastBits = 1 + 1e-15;
// How close `optimal` is for costs without a common unit.
constexpr double kTolerance = 1 + 1e-11;

// Ones, small whole numbers, cents, fractions, thirds, and ever more orders of magnitude.
double random_cost(std::uint64_t kind, Random& random) {
  const auto small = static_cast<double>(1 + random.below(4));
  const double costs[] = {1,
                          small,
                          static_cast<double>(50 + random.below(200)) / 100,
                          0.5 + random.unit(),
                          small / 3,
                          std::pow(10.0, 12 * random.unit() - 6),
                          std::pow(10.0, 590 * random.unit() - 300)};
  return costs[kind % std::size(costs)];
}

// None for some seeds. Otherwise a few vertices are frozen and a few protected.
Costs random_costs(const EdgeList& edges, std::uint64_t seed) {
  Costs costs;
  if (seed % 4 == 0) return costs;
  Random random(seed);
  for (const auto& [id, unused] : edges) {
    const std::uint64_t draw = random.below(14);
    costs[id] = draw == 0 ? 0 : draw == 1 ? HUGE_VAL : random_cost(seed, random);
  }
  return costs;
}

SolverSettings with_bound(CycleRule rule, std::optional<int> effort, Algorithm algorithm = {}) {
  return {
      .rule = rule, .algorithm = algorithm, .effort = effort, .deadline = {}, .wants_bound = true};
}

EdgeList uniform_graph(std::uint64_t seed, int vertex_count, int edge_count) {
  Random random(seed);
  EdgeList edges;
  while (edge_count-- > 0) {
    const auto source = static_cast<Id>(random.below(vertex_count));
    edges.emplace_back(source, random.below(vertex_count));
  }
  return edges;
}

struct Outcome {
  IdSet cover;
  double cost;
  double bound;
  bool optimal;
  std::uint64_t work;
};

Outcome outcome(Loaded& loaded, Input input, const SolverSettings& settings) {
  const Solved solved = solve(std::move(input), settings, loaded.context);
  const Solution& solution = solved.solution;
  EXPECT_EQ(solution.cover, solved.problem.finder->cover());
  return {loaded.id_set(solved.problem, solution.cover),
          stated_cost(solved.problem, solution.cover, loaded.context), solution.lower_bound,
          solution.optimal, solved.problem.finder->work()};
}

Outcome outcome(Loaded& loaded, const SolverSettings& settings, const Costs& costs = {}) {
  return outcome(loaded, loaded.input(costs), settings);
}

void expect_truthful(const Outcome& result, const CycleList& cycles, double best) {
  EXPECT_TRUE(is_minimal_cover(cycles, result.cover));
  EXPECT_LE(result.bound, best * kLastBits);
  EXPECT_LE(result.bound, result.cost);
  EXPECT_LE(best, result.cost * kLastBits);
  EXPECT_TRUE(!result.optimal || result.cost <= best * kTolerance);
}

TEST(Optimum, ExactFindsItAndTheBoundAndAutoEncloseIt) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule = rules[scramble(seed) % rules.size()];
    Loaded loaded(rule.hop_limit <= 4 && seed % 2 == 0 ? uniform_graph(seed, 18, 90)
                                                       : random_graph(seed, 8));
    const Costs costs = random_costs(loaded.edges, seed / 2);
    const CycleList cycles = all_cycles(loaded.edges, rule);
    const double best = optimum(cycles, costs);
    if (std::isinf(best)) {
      EXPECT_THROW(outcome(loaded, with_bound(rule, 1), costs), Error);
      continue;
    }
    expect_truthful(outcome(loaded, with_bound(rule, 0), costs), cycles, best);
    for (const Algorithm algorithm : {Algorithm::kAuto, Algorithm::kExact}) {
      const Outcome result = outcome(loaded, with_bound(rule, {}, algorithm), costs);
      expect_truthful(result, cycles, best);
      EXPECT_TRUE(result.optimal);
    }
  }
}

// The first pass may cost more than 2^48 units, or have a sum that rounds another way.
TEST(Optimum, IsExactInTheUnitOfTheCosts) {
  for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const CycleRule rule{3, 4};
    Loaded loaded(uniform_graph(seed, 14, 70));
    const CycleList cycles = all_cycles(loaded.edges, rule);
    Random random(seed);
    Costs tenths;
    Costs small;
    Costs large;
    const double base = std::floor(0x1p48 / std::max(optimum(cycles, {}), 1.0)) - 20;
    for (Id id = 0; id < 14; ++id) {
      small[id] = static_cast<double>(1 + random.below(9));
      tenths[id] = small[id] / 10;
      large[id] = base + small[id];
    }
    for (const auto& [costs, best] :
         {std::pair(large, optimum(cycles, large)), {tenths, optimum(cycles, small) / 10}}) {
      const Outcome exact = outcome(loaded, with_bound(rule, {}, Algorithm::kExact), costs);
      EXPECT_EQ(std::pair(exact.cost, exact.bound), std::pair(best, best));
      EXPECT_LE(outcome(loaded, with_bound(rule, 0), costs).bound, best);
    }
  }
}

// Here many cycles of the graph do not count, so any reasoning about its edges would show.
TEST(Optimum, TheSameHoldsForTimeOrderedCycles) {
  for (std::uint64_t seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(random_payments(seed, 7), random_ring_rule(seed));
    const Costs costs = random_costs(loaded.edges, seed);
    const CycleList cycles = all_rings(loaded.payments, loaded.rule);
    const double best = optimum(cycles, costs);
    if (std::isinf(best)) continue;
    const Algorithm algorithm = seed % 3 == 0 ? Algorithm::kAuto : Algorithm::kExact;
    const Outcome result =
        outcome(loaded, loaded.timed_input(costs), with_bound(loaded.rule.lengths, {}, algorithm));
    expect_truthful(result, cycles, best);
    EXPECT_TRUE(result.optimal);
  }
}

// The prover would hide a search's faults, so each also runs alone, and hot enough to go uphill.
TEST(Optimum, EachAnnealingLeavesAValidAndMinimalCover) {
  const std::vector<CycleRule> rules = all_rules();
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const bool by_order = seed % 3 == 0;
    const CycleRule rule = by_order
                               ? CycleRule{static_cast<std::uint32_t>(1 + seed % 2), kNoHopLimit}
                               : rules[scramble(seed) % rules.size()];
    Loaded loaded(seed % 5 < 2 ? uniform_graph(seed, 16, 36) : random_graph(seed, 7));
    Costs costs = random_costs(loaded.edges, seed);
    const CycleList cycles = all_cycles(loaded.edges, rule);
    if (std::isinf(optimum(cycles, costs))) continue;
    Problem problem = make_problem(loaded.input(costs), rule, VertexOrder::kId, loaded.context);
    run_first_pass(problem, loaded.context);
    Random random(seed);
    Budget budget(20'000, {}, loaded.context);
    ASSERT_TRUE(!by_order || can_anneal_order(*problem.finder));
    if (by_order) {
      ASSERT_TRUE(anneal_order(problem, {1, 0.5}, random, budget));
    } else {
      anneal_by_swaps(problem, {1, 0.5}, random, budget);
    }
    ASSERT_TRUE(is_minimal_cover(cycles, loaded.id_set(problem, problem.finder->cover()))) << seed;
    ASSERT_TRUE(std::isfinite(problem.cost(problem.finder->cover()))) << seed;
  }
}

CoverProgram random_program(std::uint64_t seed, Column columns) {
  Random random(seed);
  CoverProgram program;
  Vector<Column> all;
  while (all.size() < columns) all.push_back(program.add_column(random_cost(seed, random)));
  for (std::uint64_t rows = columns * (1 + seed % 4); rows > 0; --rows) {
    random.shuffle(all);
    const std::size_t size = 2 + random.below(3);
    program.add_row(std::span(all).first(size), random.below(12) == 0 ? size - 1 : 1);
  }
  return program;
}

bool is_solution(const CoverProgram& program, std::uint32_t chosen_bits) {
  for (std::size_t row = 0; row < program.row_count(); ++row) {
    std::uint32_t count = 0;
    for (const Column column : program.row(row)) count += chosen_bits >> column & 1;
    if (count < program.demand(row)) return false;
  }
  return true;
}

double cost_of_bits(const CoverProgram& program, std::uint32_t bits) {
  long double cost = 0;
  for (Column c = 0; c < program.column_count(); ++c) cost += (bits >> c & 1) * program.costs()[c];
  return static_cast<double>(cost);
}

// Starts from the worst solution, and with budgets that end the search at any point.
TEST(Optimum, ReductionsAndBranchAndCutSolveAnyProgram) {
  constexpr Column kColumns = 12;
  Context context;
  for (std::uint64_t seed = 0; seed < 56; ++seed) {
    SCOPED_TRACE(seed);
    const CoverProgram program = random_program(seed, kColumns);
    double best = HUGE_VAL;
    for (std::uint32_t bits = 0; bits < 1U << kColumns; ++bits) {
      if (is_solution(program, bits)) best = std::min(best, cost_of_bits(program, bits));
    }
    const Rounding rounding{
        std::ranges::all_of(program.costs(), [](double c) { return c < 5 && c == std::floor(c); })};
    Budget unlimited(kNoWorkLimit, {}, context);
    Reduced reduced = reduce(program, Vector<std::uint8_t>(kColumns, 1), unlimited);
    std::uint32_t bits = 0;
    for (const Column column : reduced.taken) bits |= 1U << column;
    double bound = cost_of_bits(program, bits);
    for (Piece& piece : reduced.pieces) {
      double highest = 0;
      for (std::uint64_t work = 50'000;
           !rounding.meets_part(highest, piece.program.cost(piece.chosen)); work += work / 2) {
        Budget budget(work, {}, context);
        highest = std::max(highest, branch_and_cut(piece, rounding, budget));
      }
      bound += highest;
      for (Column c = 0; c < piece.origins.size(); ++c) bits |= piece.chosen[c] << piece.origins[c];
    }
    ASSERT_TRUE(is_solution(program, bits));
    ASSERT_LE(cost_of_bits(program, bits), best * kTolerance);
    ASSERT_LE(bound, best * kLastBits);
  }
}

// Values that meet every row, and prices that prove their cost, are optimal by duality.
TEST(Optimum, TheSimplexMethodClosesTheDualityGapAtEveryScale) {
  Context context;
  Budget budget(kNoWorkLimit, {}, context);
  for (std::uint64_t seed = 0; seed < 56; ++seed) {
    SCOPED_TRACE(seed);
    const CoverProgram program = random_program(seed, 20 + 3 * seed);
    const double top = *std::ranges::max_element(program.costs());
    Simplex simplex(program, top, budget);
    while (seed % 2 == 0 && simplex.sharpen()) continue;
    Random random(seed);
    Vector<Fixing> fixings(program.column_count());
    for (int round = 0; round < 4; ++round) {
      simplex.solve(fixings, HUGE_VAL);
      for (std::size_t row = 0; row < program.row_count(); ++row) {
        ASSERT_GT(program.slack(row, simplex.values()), -1e-6);
      }
      long double cost = 0;
      for (Column c = 0; c < fixings.size(); ++c) cost += simplex.values()[c] * program.costs()[c];
      const long double gap = cost - certify(program, simplex.prices(), fixings, budget).bound;
      ASSERT_LT(std::abs(gap) / top, seed % 2 == 0 ? 1e-10 : 1e-3);
      // No row is left short by one column that is out.
      std::ranges::fill(fixings, Fixing::kOpen);
      for (int i = 0; i < 5; ++i) fixings[random.below(fixings.size())] = Fixing::kIn;
      fixings[random.below(fixings.size())] = Fixing::kOut;
    }
  }
}

// Once the dear vertices outweigh all cheap ones together, their price cannot change the best
// cover.
TEST(Optimum, ExactTakesAboutTheSameWorkHoweverFarCostsLieApart) {
  Loaded loaded(uniform_graph(5, 90, 420));
  const auto solve_with = [&](double cheap, double dear) {
    Costs costs;
    for (Id id = 0; id < 90; ++id) costs[id] = id % 2 == 0 ? dear : cheap;
    Outcome result = outcome(loaded, with_bound({3, 5}, {}, Algorithm::kExact), costs);
    EXPECT_TRUE(result.optimal) << dear;
    return result;
  };
  const Outcome near = solve_with(1, 1000);
  const double dear_count = std::floor(near.cost / 1000);
  ASSERT_GT(dear_count, 0);
  for (const double dear : {1e6, 1e9, 1e12, 1e13, 1e15, 1e30, 1e290}) {
    for (const double scale : {1.0, 1 / dear}) {
      const Outcome far = solve_with(scale, dear * scale);
      const double best = (dear_count * dear + std::fmod(near.cost, 1000)) * scale;
      EXPECT_NEAR(far.cost, best, scale == 1 && dear <= 1e13 ? 0 : best * 1e-11) << dear;
      EXPECT_LT(far.work, 20 * near.work) << dear;
    }
  }
}

TEST(Optimum, ACertificateHoldsForAnyPrices) {
  Context context;
  Budget budget(kNoWorkLimit, {}, context);
  CoverProgram program;
  program.add_row(std::array{program.add_column(0.1), program.add_column(0.3)}, 1);
  for (const long double price : {-1.0, 0.0, 0.1, 0.2, 0.3, 1e300, HUGE_VAL, std::nan("")}) {
    EXPECT_LE(certify(program, {&price, 1}, {}, budget).bound, 0.1) << price;
  }
  EXPECT_GT(certify(program, std::array{0.2L}, {}, budget).bound, 0.1 - 1e-15);
}

TEST(Optimum, MoreEffortIsNeverWorseAndTheBoundChangesNothing) {
  for (std::uint64_t seed = 0; seed < 2; ++seed) {
    Loaded loaded(uniform_graph(seed, 500, 2500));
    const Costs costs = random_costs(loaded.edges, seed);
    std::vector<double> totals;
    for (const int effort : {0, 1, 2, 3, 5, 10}) {
      SolverSettings settings = one_pass({3, 5});
      settings.effort = effort;
      const Outcome result = outcome(loaded, settings, costs);
      const Ruling ruling = referee(loaded.edges, result.cover, 5);
      EXPECT_TRUE(ruling.valid && ruling.all_needed);
      totals.push_back(result.cost);
      if (effort != 2) continue;
      EdgeList shuffled = loaded.edges;
      Random(seed).shuffle(shuffled);
      Loaded other(shuffled, eager_threads(3));
      EXPECT_EQ(outcome(other, with_bound({3, 5}, effort), costs).cover, result.cover);
    }
    EXPECT_TRUE(std::ranges::is_sorted(totals, std::greater()));
    EXPECT_LT(totals[1], 0.95 * totals[0]);
  }
}

TEST(Optimum, TheSearchEndsOnceItIsProven) {
  EdgeList edges;
  for (Id first = 0; first < 3000; first += 3) {
    for (const auto& edge : ring({first, first + 1, first + 2})) edges.push_back(edge);
  }
  Loaded loaded(edges);
  const Outcome most = outcome(loaded, with_bound({3, 5}, kMaxEffort));
  EXPECT_TRUE(most.optimal);
  EXPECT_LT(most.work, 2 * outcome(loaded, with_bound({3, 5}, 1)).work);
  SolverSettings for_a_day = with_bound({3, 5}, {});
  for_a_day.deadline = deadline_after(Clock::now(), 86400);
  EXPECT_EQ(outcome(loaded, for_a_day).bound, 1000);
}

TEST(Optimum, CliquesAreProvenAtOnce) {
  Loaded loaded(complete_graph(60));
  EXPECT_EQ(outcome(loaded, with_bound({3, 5}, 1)).bound, 58);
  EXPECT_EQ(outcome(loaded, with_bound({2, 2}, 1)).bound, 59);
}

TEST(Optimum, OneDearHubReplacesManyCheapVertices) {
  EdgeList edges;
  for (Id first = 1; first < 2000; first += 2) {
    for (const auto& edge : ring({0, first, first + 1})) edges.push_back(edge);
  }
  Loaded loaded(edges);
  SolverSettings settings = one_pass({3, 5}, VertexOrder::kId);
  settings.effort = 1;
  EXPECT_EQ(loaded.cover(settings, {{0, 900}}), IdSet{0});
  EXPECT_EQ(loaded.cover(settings, {{0, 1100}}).size(), 1000);
}

TEST(Optimum, ExactAtItsTimeLimitGivesACoverAndTheGap) {
  for (const double seconds : {0.0, 0.1}) {
    std::vector<std::string> notices;
    Host host;
    host.notice = [&](const Notice& notice) { notices.push_back(notice.message); };
    Loaded loaded(uniform_graph(1, 600, 6000), host);
    SolverSettings settings = with_bound({3, 5}, {}, Algorithm::kExact);
    settings.deadline = deadline_after(Clock::now(), seconds);
    const Outcome result = outcome(loaded, settings);
    const Ruling ruling = referee(loaded.edges, result.cover, 5);
    EXPECT_TRUE(ruling.valid && ruling.all_needed);
    EXPECT_FALSE(result.optimal);
    EXPECT_GT(result.bound, 0);
    ASSERT_EQ(notices.size(), 1);
    EXPECT_NE(notices[0].find("the gap is"), std::string::npos);
  }
}

// Most polls here come from inside the simplex method.
TEST(Optimum, TheSolverCanBeCancelledAndFreesEverything) {
  for (int polls : {1, 10, 100, 1000}) {
    Host host;
    host.service = [&] {
      if (--polls == 0) throw Error(sqlstate::kCanceled, "cancelled", "");
    };
    Context context(host);
    Piece piece{random_program(7, 300), {}, Vector<std::uint8_t>(300, 1)};
    const std::size_t available = memory_available();
    const auto run = [&](Piece copy) {
      Budget budget(kNoWorkLimit, {}, context);
      for (;;) branch_and_cut(copy, {}, budget);
    };
    EXPECT_THROW(run(piece), Error);
    EXPECT_EQ(memory_available(), available);
  }
}

TEST(Optimum, ATightMemoryCapWeakensTheBoundAndStopsExact) {
  Loaded loaded(uniform_graph(1, 600, 6000));
  const Outcome roomy = outcome(loaded, with_bound({3, 5}, 1));
  const MemoryScope cap(600'000);
  const Outcome tight = outcome(loaded, with_bound({3, 5}, 1));
  EXPECT_EQ(tight.cover, roomy.cover);
  EXPECT_GT(tight.bound, 0);
  EXPECT_LE(tight.bound, roomy.bound);
  EXPECT_THROW(outcome(loaded, with_bound({3, 5}, {}, Algorithm::kExact)), Error);
}

}  // namespace
}  // namespace hccc::test
