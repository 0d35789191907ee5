#include "cover/stable/warm_start.hpp"

#include <cmath>

#include "base/sorting.hpp"
#include "cover/auto_cover.hpp"
#include "cover/cover_edits.hpp"
#include "cover/first_pass.hpp"
#include "cover/proof/cost_scale.hpp"
#include "cover/stable/exchange_cover.hpp"
#include "cycles/plain/plain_finder.hpp"

namespace hccc {
namespace {

// Shares of the fresh cover's cost, and of the earlier cover's size.
constexpr double kSlightDrift = 0.01;
constexpr double kSeriousDrift = 0.025;
constexpr double kQuietShare = 0.03;
constexpr double kUncheckedShare = 0.005;
constexpr int kSettleRounds = 12;
constexpr int kLongestChain = 4;

// The earlier cover in the problem's terms.
struct Earlier {
  Vector<VertexId> vertices;  // ascending
  std::size_t vanished = 0;
  std::size_t size() const { return vertices.size() + vanished; }
};

Earlier make_earlier(const Problem& problem, std::span<const VertexId> previous, Context& context) {
  Earlier earlier{problem.from_input(previous, context)};
  earlier.vanished = std::erase(earlier.vertices, kNoVertex);
  interruptible_sort(earlier.vertices, context);
  earlier.vertices.erase(std::unique(earlier.vertices.begin(), earlier.vertices.end()),
                         earlier.vertices.end());
  return earlier;
}

// The vertices on a witness of each earlier member. Adding one may push that member out.
Vector<VertexId> earlier_witnesses(CycleFinder& finder, const Earlier& earlier) {
  set_cover(finder, earlier.vertices);
  Vector<VertexId> vertices;
  Cycle cycle;
  for (const VertexId v : earlier.vertices) {
    if (finder.find(v, &cycle)) vertices.insert(vertices.end(), cycle.begin() + 1, cycle.end());
  }
  return vertices;
}

// A top-down pass, in which the last vertices are likeliest to stay. Those are the earlier cover's.
// Before them comes the fresh cover, so that additions are taken from it, unless they are spared.
void repair(Problem& problem, const Earlier& earlier, std::span<const VertexId> fresh,
            std::span<const VertexId> spared, Context& context) {
  Vector<std::uint8_t> standing(problem.finder->vertex_count(), 2);
  for (const VertexId v : spared) standing[v] = 0;
  for (const VertexId v : earlier.vertices) standing[v] = 4;
  for (const VertexId v : fresh) standing[v] += 1;
  Vector<VertexId> order;
  if (spared.empty()) {
    // The pass would release all others before it came to the fresh cover, so it starts there.
    set_cover(*problem.finder, fresh);
    for (const VertexId v : earlier.vertices) {
      if (problem.finder->is_free(v) && !std::isinf(problem.cost(v))) problem.finder->block(v);
    }
    order = problem.finder->cover();
  } else {
    problem.finder->block_all();
    order = release_protected(problem, context);
  }
  context.begin_phase("repairing the stored cover", order.size());
  sort_by_key(
      order, [&](VertexId v) { return standing[v]; }, context);
  problem.finder->release_unneeded(order, context);
}

class ExchangeSearch {
 public:
  ExchangeSearch(Problem& problem, const Earlier& earlier, Context& context)
      : problem_(&problem), cover_(problem, earlier.vertices, earlier.vanished, context) {
    // Enough for many searches from each cover vertex, and never more than a multiple of the input.
    constexpr std::uint64_t kExchangeWorkPerEdge = 200;
    constexpr std::uint64_t kLeastExchangeWork = 20'000'000;
    work_per_step_ =
        kLeastExchangeWork + kExchangeWorkPerEdge * problem.finder->graph().edge_count();
  }

  const ExchangeCover& cover() const { return cover_; }

  // Exchanges newcomers only. `price` is the cost that one change fewer is worth. Ties are taken,
  // since they open the way to gains.
  void settle(double price) {
    begin_step();
    Vector<VertexId> newcomers = problem_->finder->cover();
    std::erase_if(newcomers, [&](VertexId v) { return cover_.was_member(v); });
    for (int round = 0; round < kSettleRounds; ++round) {
      for (VertexId& v : newcomers) {
        if (out_of_work()) return;
        if (cover_.contains(v) && !cover_.was_member(v)) v = settle_vertex(v, price);
      }
    }
  }

  // Lowers the cost to `goal` if it can, with at most `most_changes` changes in all.
  void catch_up(double goal, std::int64_t most_changes) {
    begin_step();
    // A chain of n exchanges that saves a vertex takes 2n + 1 changes, or 2n - 1 from a newcomer.
    for (int added = 1; added <= 2 * kLongestChain + 1; added += 2) {
      Vector<VertexId> starts = problem_->finder->cover();
      random_.shuffle(starts);
      for (const VertexId v : starts) {
        if (cover_.cost() <= goal || cover_.changes() + added > most_changes || out_of_work())
          return;
        const int length = added / 2 + (cover_.was_member(v) ? 0 : 1);
        if (length > 0 && cover_.contains(v)) chain(v, length, 0, cover_.changes() + added);
      }
    }
  }

 private:
  void begin_step() { work_limit_ = cover_.work() + work_per_step_; }
  bool out_of_work() const { return cover_.work() > work_limit_; }

  // Returns the vertex that now stands in the place of `v`.
  VertexId settle_vertex(VertexId v, double price) {
    Cycle stand_ins = cover_.stand_ins(v);
    random_.shuffle(stand_ins);
    const std::int64_t before = cover_.changes();
    // The first pass looks for a gain. The second makes do with a tie.
    for (const bool takes_ties : {false, true}) {
      for (const VertexId u : stand_ins) {
        // A tie goes to the later vertex, which has more edges and so will cover more cycles.
        if (takes_ties && u < v) continue;
        const ExchangeCover::Exchange exchange = cover_.exchange(v, u);
        const std::int64_t added = cover_.changes() - before;
        const double loss = exchange.cost_change + price * static_cast<double>(added);
        if (added <= 0 && (loss < 0 || (loss == 0 && (added < 0 || takes_ties)))) return u;
        cover_.undo(exchange);
      }
    }
    return v;
  }

  // Tries up to `length` exchanges, each of a vertex whose witness the one before disturbed, and
  // keeps them only if together they save cost.
  bool chain(VertexId v, int length, double cost_change, std::int64_t most_changes) {
    for (const VertexId u : cover_.stand_ins(v)) {
      if (out_of_work()) break;
      const ExchangeCover::Exchange exchange = cover_.exchange(v, u);
      const double total = cost_change + exchange.cost_change;
      if (total < 0 && cover_.changes() <= most_changes) return true;
      if (length > 1) {
        for (const VertexId next : exchange.disturbed) {
          if (!out_of_work() && chain(next, length - 1, total, most_changes)) return true;
        }
      }
      cover_.undo(exchange);
    }
    return false;
  }

  Problem* problem_;
  ExchangeCover cover_;
  Random random_{1};
  std::uint64_t work_per_step_;
  std::uint64_t work_limit_ = 0;
};

// Returns the changes that are left.
std::int64_t settle_repair(Problem& problem, const Earlier& earlier, Context& context) {
  context.begin_phase("limiting changes", 0);
  ExchangeSearch search(problem, earlier, context);
  const double mean_cost =
      search.cover().cost() / static_cast<double>(problem.finder->cover().size());
  search.settle(2 * mean_cost);
  return search.cover().changes();
}

void limit_changes(Problem& problem, const Earlier& earlier, std::span<const VertexId> fresh,
                   Context& context) {
  const auto quiet = static_cast<std::int64_t>(kQuietShare * static_cast<double>(earlier.size()));
  const double fresh_cost = problem.cost(fresh);
  std::int64_t forced = settle_repair(problem, earlier, context);
  if (forced > quiet) {
    const Vector<VertexId> first_try = problem.finder->cover();
    repair(problem, earlier, fresh, earlier_witnesses(*problem.finder, earlier), context);
    const std::int64_t gentler = settle_repair(problem, earlier, context);
    if (gentler < forced &&
        problem.cost(problem.finder->cover()) <= fresh_cost * (1 + kSeriousDrift)) {
      forced = gentler;
    } else {
      set_cover(*problem.finder, first_try);
    }
  }
  const bool is_quiet = forced <= quiet;
  const double goal = fresh_cost * (1 + (is_quiet ? kSlightDrift : kSeriousDrift));
  if (problem.cost(problem.finder->cover()) > goal)
    ExchangeSearch(problem, earlier, context).catch_up(goal, is_quiet ? quiet : 2 * forced);
}

void move_near(const Earlier& earlier, Problem& problem, bool needs_minimum, Context& context) {
  const Vector<VertexId> fresh = problem.finder->cover();
  const double fresh_cost = problem.cost(fresh);
  repair(problem, earlier, fresh, {}, context);
  if (!std::ranges::includes(earlier.vertices, problem.finder->cover())) {
    limit_changes(problem, earlier, fresh, context);
  }
  if (needs_minimum && problem.cost(problem.finder->cover()) > fresh_cost) {
    set_cover(*problem.finder, fresh);
    ExchangeSearch(problem, earlier, context).settle(0);
  }
}

// Searches reorder a finder's lists, and the order picks among equally short witnesses. A copy has
// sorted lists, so that a witness stays the same until the rows or the cover near it change.
void forget_searches(Problem& problem, Context& context) {
  constexpr std::size_t kCopyBytesPerEdge = 12;
  constexpr std::size_t kCopyBytesPerVertex = 128;
  const CycleFinder& used = *problem.finder;
  const std::size_t bytes =
      kCopyBytesPerEdge * used.graph().edge_count() + kCopyBytesPerVertex * used.vertex_count();
  if (!used.counts_every_cycle() || bytes > memory_available()) return;
  const Vector<VertexId> cover = used.cover();
  Graph copy;
  copy.out = transpose(used.graph().in, context);
  copy.in = transpose(copy.out, context);
  copy.has_loop = Buffer<std::uint8_t>(used.vertex_count());
  std::ranges::copy(used.graph().has_loop, copy.has_loop.begin());
  problem.finder = make_plain_finder(std::move(copy), used.rule(), context);
  set_cover(*problem.finder, cover);
}

// What a run with the default effort leaves out.
struct Savings {
  Savings(const Precedent& precedent, const Input& input, const SolverSettings& settings) {
    if (settings.effort || settings.deadline || settings.algorithm == Algorithm::kExact) return;
    const bool is_large = input.edges.edge_count() > precedent.many_edges;
    bound = settings.wants_bound && (is_large || !precedent.cover.empty());
    // New costs can make a cover dear without changing it.
    search = is_large && bound && input.costs.empty() && settings.algorithm == Algorithm::kAuto;
  }

  bool bound = false;
  bool search = false;
};

// A repair with no fresh cover to take from. Returns the number of changes.
std::size_t mend(Problem& problem, const Earlier& earlier, VertexOrder order, Context& context) {
  CycleFinder& finder = *problem.finder;
  if (finder.rule().hop_limit > kLongHopLimit) {
    run_first_pass(problem, context, order);
    repair(problem, earlier, finder.cover(), {}, context);
  } else {
    Vector<VertexId> others = numbers_below(finder.vertex_count(), context);
    for (const VertexId v : earlier.vertices) others[v] = kNoVertex;
    std::erase(others, kNoVertex);
    context.begin_phase("finding new cycles", others.size());
    finder.release_unneeded(others, context);
    context.begin_phase("repairing the stored cover", earlier.vertices.size());
    finder.release_unneeded(earlier.vertices, context);
  }
  Vector<VertexId> differing;
  std::ranges::set_symmetric_difference(finder.cover(), earlier.vertices,
                                        std::back_inserter(differing));
  return differing.size() + earlier.vanished;
}

// For the cover that the finder holds.
void add_quick_bound(Solved& solved, SolverSettings settings, Context& context) {
  settings.effort = 0;
  solved.solution.cover = solved.problem.finder->cover();
  prove_bound(solved.problem, settings, solved.solution, context);
}

// False if a search is due, and then no vertex is free.
bool try_without_search(const Earlier& earlier, Precedent::Search& last, Solved& solved,
                        const SolverSettings& settings, Context& context) {
  last.later_changes += mend(solved.problem, earlier, settings.order, context);
  const double slack = kUncheckedShare * static_cast<double>(earlier.size()) -
                       static_cast<double>(last.later_changes);
  if (slack >= 0) {
    add_quick_bound(solved, settings, context);
    // Deleted rows can make a smaller cover possible, and yet leave this one minimal.
    if (last.lower_bound - solved.solution.lower_bound <= slack) return true;
  }
  solved.problem.finder->block_all();
  forget_searches(solved.problem, context);
  return false;
}

void search_and_move_near(const Earlier& earlier, bool saves_bound, Solved& solved,
                          const SolverSettings& settings, Context& context) {
  SolverSettings fresh = settings;
  if (saves_bound) fresh.wants_bound = false;
  solve_posed(solved, fresh, context);
  Problem& problem = solved.problem;
  Solution& solution = solved.solution;
  const double fresh_cost = problem.cost(solution.cover);
  // The one algorithm whose cover need not be minimal.
  if (settings.algorithm == Algorithm::kBur) prune_cover(problem, context);
  if (!earlier.vertices.empty() && earlier.vertices != problem.finder->cover()) {
    const bool needs_minimum = settings.algorithm == Algorithm::kExact && solution.optimal;
    move_near(earlier, problem, needs_minimum, context);
  }
  if (saves_bound) return add_quick_bound(solved, settings, context);

  solution.cover = problem.finder->cover();
  const double cost = problem.cost(solution.cover);
  solution.optimal = (solution.optimal && cost <= fresh_cost) || solution.lower_bound >= cost;
  solution.lower_bound =
      std::min(solution.lower_bound, stated_cost(problem, solution.cover, context));
}

}  // namespace

Solved solve_near(Precedent& precedent, Input input, const SolverSettings& settings,
                  Context& context) {
  const Clock::time_point start = Clock::now();
  const Savings savings(precedent, input, settings);
  Solved solved = pose(std::move(input), settings, context);
  const Earlier earlier = make_earlier(solved.problem, precedent.cover, context);
  std::optional<Precedent::Search>& last = precedent.last_search;
  if (!savings.search || precedent.cover.empty() || !last ||
      !try_without_search(earlier, *last, solved, settings, context)) {
    search_and_move_near(earlier, savings.bound, solved, settings, context);
    precedent.estimates = {};
    last.reset();
    if (savings.search) last = Precedent::Search{solved.solution.lower_bound};
  }
  forget_searches(solved.problem, context);
  solved.solve_ms = milliseconds_since(start) - solved.solution.bound_ms;
  return solved;
}

}  // namespace hccc
