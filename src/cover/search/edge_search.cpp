#include "cover/search/edge_search.hpp"

#include <array>
#include <bit>
#include <cmath>

#include "base/sorting.hpp"
#include "cover/arrangement/greedy_order.hpp"
#include "cover/arrangement/sifter.hpp"
#include "cover/cover_edits.hpp"
#include "cover/search/order_search.hpp"
#include "cover/search/swap_search.hpp"
#include "cycles/order/free_order.hpp"
#include "cycles/order/ordered_pass.hpp"
#include "cycles/plain/edge_finder.hpp"

namespace hccc {
namespace {

// A second start is tried if pruning the first took no more than this.
constexpr std::uint64_t kCheapPassWorkPerEdge = 100;
// Rounds take turns, since no one temperature suits all graphs. The first is short.
constexpr std::array<Cooling, 5> kLineCoolings = {
    {{0.3, 0.08}, {0.5, 0.12}, {0.2, 0.07}, {0.8, 0.14}, {0.4, 0.1}}};
// With no hop limit, swaps get a turn only if it affords them so many sweeps.
constexpr std::uint64_t kFewestEdgeSweeps = 4;
constexpr std::uint64_t kHotSweeps = 30;
// On a small graph swaps are cheap, so a round gets up to this much in any case.
constexpr std::uint64_t kLeastSwapWork = 6'000'000;

NetWeights net_weights_of(const Problem& problem, Context& context) {
  const Graph& graph = problem.finder->graph();
  const auto weigh = [&](VertexId v, std::size_t i) {
    return problem.costs[graph.out.offsets[v] + i];
  };
  return {graph, problem.costs.empty() ? NetWeights::Weigh() : weigh, context};
}

// Self-loops are among them.
Vector<EdgeId> backward_edges(const EdgeFinder& finder, std::span<const std::uint32_t> position,
                              Context& context) {
  Meter meter(context);
  Vector<EdgeId> edges;
  for (EdgeId e = 0; e < finder.vertex_count(); ++e) {
    if (position[finder.edge(e).source] >= position[finder.edge(e).target]) edges.push_back(e);
    meter.add(1);
  }
  return edges;
}

// Those on the fewest paths of three hops for their weight come first, so hubs' edges stay cut.
void sort_for_pruning(Vector<EdgeId>& edges, const Problem& problem, Context& context) {
  const auto& finder = static_cast<const EdgeFinder&>(*problem.finder);
  const Graph& graph = finder.graph();
  const auto key = [&](EdgeId e) {
    const auto [source, target] = finder.edge(e);
    const double paths =
        1 + static_cast<double>(graph.in.degree(source)) * graph.out.degree(target);
    // The bits of a float that is not negative sort like its value.
    return std::bit_cast<std::uint64_t>(paths / problem.cost(e)) >> 32;
  };
  sort_by_key(edges, key, context);
}

// Cuts the backward edges but for the protected ones, and returns what is cut. That is valid
// unless a protected edge points backward, as where such edges form a cycle that does not count.
// Then it cuts all other edges, and returns the forward ones first.
Vector<EdgeId> cut_by_line(Problem& problem, std::span<const std::uint32_t> position,
                           Context& context) {
  auto& finder = static_cast<EdgeFinder&>(*problem.finder);
  Vector<EdgeId> backward = backward_edges(finder, position, context);
  const auto is_protected = [&](EdgeId e) { return std::isinf(problem.cost(e)); };
  Vector<EdgeId> cut;
  if (std::ranges::none_of(backward, is_protected)) {
    set_cover(finder, backward);
  } else {
    Vector<EdgeId> all = numbers_below(finder.vertex_count(), context);
    std::erase_if(all, is_protected);
    std::erase_if(backward, is_protected);
    set_cover(finder, all);
    std::ranges::set_difference(all, backward, std::back_inserter(cut));
    sort_for_pruning(cut, problem, context);
  }
  sort_for_pruning(backward, problem, context);
  cut.insert(cut.end(), backward.begin(), backward.end());
  return cut;
}

// Senders before receivers: by in-degree ÷ out-degree.
Vector<EdgeId> cut_by_degrees(Problem& problem, Context& context) {
  const Graph& graph = problem.finder->graph();
  Vector<VertexId> line = numbers_below(graph.vertex_count(), context);
  const auto key = [&](VertexId v) {
    return std::bit_cast<std::uint64_t>(graph.in.degree(v) /
                                        std::max(1.0, 1.0 * graph.out.degree(v)));
  };
  sort_by_key(line, key, context);
  Meter meter(context);
  Buffer<std::uint32_t> position(line.size());
  for (std::uint32_t i = 0; i < line.size(); ++i) {
    position[line[i]] = i;
    meter.add(2);
  }
  return cut_by_line(problem, position, context);
}

Vector<EdgeId> cut_by_greedy_order(Problem& problem, Context& context) {
  const NetWeights weights = net_weights_of(problem, context);
  Random random(0);
  Budget budget(kNoWorkLimit, {}, context);
  Sifter sifter(weights, greedy_order(weights, context), random, budget);
  sifter.settle();
  sifter.settle();
  return cut_by_line(problem, sifter.positions(), context);
}

Vector<EdgeId> cut_all(Problem& problem, Context& context) {
  Vector<EdgeId> edges = problem.finder->cover();
  sort_for_pruning(edges, problem, context);
  return edges;
}

// Returns the work of the pruning.
std::uint64_t run_pass_from(Vector<EdgeId> (*cut)(Problem&, Context&), Problem& problem,
                            Context& context) {
  context.begin_phase("ordering edges", 0);
  const Vector<EdgeId> open = cut(problem, context);
  context.begin_phase("finding a cover", open.size());
  const std::uint64_t before = problem.finder->work();
  problem.finder->release_unneeded(open, context);
  return problem.finder->work() - before;
}

// Anneals the topological order of the free edges.
Vector<EdgeId> cut_by_annealed_line(Problem& problem, Cooling cooling, Random& random,
                                    Budget& budget) {
  const CycleFinder& finder = *problem.finder;
  Context& context = budget.context();
  Meter meter(context);
  FreeOrder order(*finder.free_lists(), finder.graph().vertex_count(), finder.rule(), meter);
  order.sort_topologically();
  const NetWeights weights = net_weights_of(problem, context);
  Sifter sifter(weights, order.vertices(), random, budget);
  sifter.anneal(cooling);
  sifter.settle();
  return cut_by_line(problem, sifter.positions(), context);
}

}  // namespace

void run_first_edge_pass(Problem& problem, Context& context) {
  CycleFinder& finder = *problem.finder;
  const CycleRule rule = finder.rule();
  // Where only triangles count, cutting both directions of a pair of hubs breaks all the triangles
  // on it. A line would keep one direction of every pair, and pay for each triangle instead. And
  // under a ring rule most cycles do not count, so a line would mislead.
  if (finder.free_lists() == nullptr || (rule.min_length == 3 && rule.hop_limit == 3)) {
    run_pass_from(cut_all, problem, context);
    return;
  }
  if (rule.hop_limit > kLongHopLimit || !problem.costs.empty()) {
    run_pass_from(cut_by_greedy_order, problem, context);
    return;
  }
  // With short cycles, the line with fewer backward edges is not always the one that prunes better.
  const std::uint64_t work = run_pass_from(cut_by_degrees, problem, context);
  if (work > kCheapPassWorkPerEdge * finder.graph().edge_count()) return;
  const Vector<EdgeId> first = finder.cover();
  run_pass_from(cut_by_greedy_order, problem, context);
  if (finder.cover().size() >= first.size()) set_cover(finder, first);
}

void anneal_edges(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                  Context& context) {
  CycleFinder& finder = *problem.finder;
  Random random(round);
  const std::uint64_t sweep = sweep_of_searches(finder, 8 * work);
  if (has_topological_order(finder) && (round % 4 != 3 || kFewestEdgeSweeps * sweep > work)) {
    Budget budget = budget_for_order(finder, work, sweep, deadline, context);
    const Cooling cooling = kLineCoolings[round % kLineCoolings.size()];
    finder.prune(cut_by_annealed_line(problem, cooling, random, budget));
    return;
  }
  // The pruning at the end costs a sweep, which must not dwarf the run.
  if (sweep >= 8 * work) return;
  Budget budget(std::max({work, 2 * sweep, std::min(32 * sweep, kLeastSwapWork)}),
                share_of(deadline, 0.8), context);
  // Edges have many swaps that cost nothing, so heat pays only in a long run.
  const Cooling cooling{work >= kHotSweeps * sweep ? 0.12 : 0, problem.costs.empty() ? 0.06 : 0.02};
  anneal_by_swaps(problem, cooling, random, budget);
}

}  // namespace hccc
