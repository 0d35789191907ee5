#include "cover/search/local_search.hpp"

#include <array>

#include "cover/cover_edits.hpp"
#include "cover/search/crossover.hpp"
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
// Swaps explore better than moves in an order, as long as a round affords them this many sweeps.
constexpr std::uint64_t kLeastSweeps = 20;
constexpr Cooling kOrderCooling = {0.25, 0.1};

// About what one search from each cover vertex costs, judged by a sample.
std::uint64_t sweep_work(CycleFinder& finder, std::span<const VertexId> cover) {
  const std::size_t step = cover.size() / 32 + 1;
  const std::uint64_t before = finder.work();
  for (std::size_t i = 0; i < cover.size(); i += step) finder.find(cover[i]);
  return (finder.work() - before) * step;
}

void anneal(Problem& problem, std::span<const VertexId> cover, std::uint64_t round,
            std::uint64_t work, Deadline deadline, Context& context) {
  Random random(round);
  const std::uint64_t sweep =
      can_anneal_order(*problem.finder) ? sweep_work(*problem.finder, cover) : 0;
  const bool by_order = sweep * kLeastSweeps > work;
  Cooling cooling = by_order ? kOrderCooling : Cooling{kHeats[round % kHeats.size()], kCold};
  if (!problem.costs.empty()) cooling.cold = kColdWithCosts;
  // Pruning costs a sweep, which must neither dwarf the run nor overrun the deadline.
  Budget budget(std::max(work, 2 * sweep), share_of(deadline, by_order ? 0.8 : 0.95), context);
  (by_order ? anneal_order : anneal_by_swaps)(problem, cooling, random, budget);
}

}  // namespace

bool run_search_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                      Context& context) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> best = finder.cover();
  const double best_cost = problem.cost(best);
  anneal(problem, best, round, work, deadline, context);

  // The new cover is the base where it can be, so that the search drifts across ties.
  Budget crossing(work, deadline, context);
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
