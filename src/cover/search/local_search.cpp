#include "cover/search/local_search.hpp"

#include <array>

#include "cover/cover_edits.hpp"
#include "cover/search/crossover.hpp"
#include "cover/search/edge_search.hpp"
#include "cover/search/order_search.hpp"
#include "cover/search/swap_search.hpp"

namespace hccc {
namespace {

// Rounds take turns, since no one temperature suits all parts of all graphs. The first is short,
// and has no time to recover from much heat.
constexpr std::array kHeats = {0.15, 0.2, 0.3, 0.17, 0.25};
constexpr double kCold = 0.08;
// Differences between costs are finer than a whole vertex, and freeze later.
constexpr double kColdWithCosts = 0.02;

void anneal(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
            Context& context) {
  if (problem.finder->is_over_edges()) return anneal_edges(problem, round, work, deadline, context);
  if (try_order_round(problem, round, work, deadline, context)) return;
  Random random(round);
  const Cooling cooling{kHeats[round % kHeats.size()],
                        problem.costs.empty() ? kCold : kColdWithCosts,
                        round == 0 && problem.costs.empty()};
  // The rest of the time is for pruning.
  Budget budget(work, share_of(deadline, 0.95), context);
  anneal_by_swaps(problem, cooling, random, budget);
}

}  // namespace

bool run_search_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                      Context& context) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> best = finder.cover();
  const double best_cost = problem.cost(best);
  anneal(problem, round, work, deadline, context);

  // Searches for long cycles would use up any budget, and link too few vertices to pay.
  const bool is_long = finder.rule().hop_limit > kLongHopLimit;
  Budget crossing(is_long ? std::min(work, work / 16 + 2'000'000) : work, deadline, context);
  // The new cover is the base where it can be, so that the search drifts across ties.
  const Vector<VertexId> annealed = finder.cover();
  adopt_better_parts(problem, best, crossing);
  if (problem.cost(finder.cover()) > best_cost) {
    set_cover(finder, best);
    adopt_better_parts(problem, annealed, crossing);
    if (problem.cost(finder.cover()) > best_cost) set_cover(finder, best);
  }
  return problem.cost(finder.cover()) < best_cost;
}

}  // namespace hccc
