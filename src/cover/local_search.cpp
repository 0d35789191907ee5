#include "cover/local_search.hpp"

#include <array>

#include "cover/cover_edits.hpp"
#include "cover/crossover.hpp"
#include "cover/order_search.hpp"
#include "cover/swap_search.hpp"

namespace hccc {
namespace {

// Rounds take turns, since no one temperature suits all parts of all graphs. The first is short,
// and has no time to recover from much heat.
constexpr std::array kHeats = {0.15, 0.2, 0.3, 0.17, 0.25};
constexpr double kCold = 0.08;
// Differences between costs are finer than a whole vertex, and freeze later.
constexpr double kColdWithCosts = 0.02;
// Swaps explore better than moves in an order, but slow down as the graph grows.
constexpr VertexId kLeastVerticesForOrder = 3000;
constexpr Cooling kOrderCooling = {0.25, 0.1};

void anneal(Problem& problem, std::uint64_t round, Budget& budget) {
  Random random(round);
  const bool by_order = round % 2 == 0 && can_anneal_order(*problem.finder) &&
                        problem.finder->vertex_count() >= kLeastVerticesForOrder;
  Cooling cooling = by_order ? kOrderCooling : Cooling{kHeats[round % kHeats.size()], kCold};
  if (!problem.costs.empty()) cooling.cold = kColdWithCosts;
  (by_order ? anneal_order : anneal_by_swaps)(problem, cooling, random, budget);
}

}  // namespace

void run_search_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                      Context& context) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> best = finder.cover();
  const double best_cost = problem.cost(best);
  // Pruning and crossing take time too.
  Budget budget(work, share_of(deadline, 0.95), context);
  anneal(problem, round, budget);

  // The new cover is the base where it can be, so that the search drifts across ties.
  Budget crossing(work, deadline, context);
  const Vector<VertexId> annealed = finder.cover();
  adopt_better_parts(problem, best, crossing);
  if (problem.cost(finder.cover()) > best_cost) {
    set_cover(finder, best);
    adopt_better_parts(problem, annealed, crossing);
    if (problem.cost(finder.cover()) > best_cost) set_cover(finder, best);
  }
}

}  // namespace hccc
