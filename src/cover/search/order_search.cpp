#include "cover/search/order_search.hpp"

#include <cmath>

#include "cover/cover_edits.hpp"
#include "cover/search/swap_search.hpp"
#include "cycles/order/ordered_pass.hpp"
#include "cycles/order/vertex_line.hpp"

namespace hccc {
namespace {

// How many vertices may be pushed aside for one neighbour.
constexpr std::size_t kMostPushed = 8;

// Swaps explore better than moves in an order, as long as a round affords them this many sweeps.
constexpr std::uint64_t kFewestSweeps = 20;
// A round is lengthened up to this work where searches are long.
constexpr std::uint64_t kLongRoundWork = 16'000'000;
// With more edges than this for each cover vertex, it is shortened.
constexpr std::uint64_t kEdgesPerMember = 250;
// Up to here the short proof that follows a first round does more than a second round would.
constexpr EdgeIndex kEdgesOfSmallGraph = 1000;
// Of the vertices that must make way for a line, as a share of the cover's cost.
constexpr double kMostPairShare = 0.1;

class OrderSearch {
 public:
  OrderSearch(const Problem& problem, Random& random, Budget& budget)
      : problem_(problem),
        graph_(problem.finder->graph()),
        random_(random),
        budget_(budget),
        line_(graph_.vertex_count()),
        marks_(graph_.vertex_count()) {
    sort_topologically(*problem.finder);
  }

  void run(Cooling cooling) {
    while (!budget_.spent() && !members_.empty()) {
      const double temperature = cooling.at(budget_.progress());
      for (std::size_t slot = members_.size(); slot-- > 0 && !budget_.spent();) {
        const VertexId v = members_[slot];
        const double allowance = draw_allowance(problem_.cost(v), temperature, random_);
        if (random_.below(2) == 0 ? try_release<false>(v, allowance)
                                  : try_release<true>(v, allowance)) {
          members_[slot] = members_.back();
          members_.pop_back();
        }
      }
    }
  }

  Vector<VertexId> cover() const {
    Vector<VertexId> vertices;
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      if (line_.label(v) == VertexLine::kAbsent) vertices.push_back(v);
    }
    return vertices;
  }

 private:
  // Kahn's algorithm. Vertices that cost nothing stay in the cover, and so do those with a loop.
  void sort_topologically(const CycleFinder& finder) {
    const auto is_free = [&](VertexId v) { return finder.is_free(v) && problem_.cost(v) > 0; };
    const bool loops_count = finder.rule().min_length == 1;
    Buffer<VertexId> waiting_for(graph_.vertex_count());
    Vector<VertexId> ready;
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      budget_.spend(graph_.in.degree(v) + 1);
      if (is_free(v)) {
        waiting_for[v] = std::ranges::count_if(graph_.in[v], is_free);
        if (waiting_for[v] == 0) ready.push_back(v);
      } else if (problem_.cost(v) > 0 && !(loops_count && graph_.has_loop[v] != 0)) {
        members_.push_back(v);
      }
    }
    Vector<VertexId> order;
    while (!ready.empty()) {
      std::swap(ready.back(), ready[random_.below(ready.size())]);
      const VertexId v = ready.back();
      ready.pop_back();
      order.push_back(v);
      for (const VertexId next : graph_.out[v]) {
        if (is_free(next) && --waiting_for[next] == 0) ready.push_back(next);
      }
      budget_.spend(graph_.out.degree(v) + 1);
    }
    Meter meter(budget_.context());
    line_.fill(order, meter);
  }

  // A move reads the line and the edges forwards or backwards. Either way an absent vertex has rank
  // 0, which turns into the highest when 1 is taken off.
  template <bool kBackwards>
  std::uint64_t rank(VertexId v) const {
    return kBackwards ? -line_.label(v) : line_.label(v);
  }
  template <bool kBackwards>
  std::span<const VertexId> successors(VertexId v) {
    const std::span<const VertexId> list = kBackwards ? graph_.in[v] : graph_.out[v];
    budget_.spend(list.size() + 4);
    return list;
  }
  template <bool kBackwards>
  void insert(VertexId beside, VertexId v) {
    budget_.spend(kBackwards ? line_.insert_before(beside, v) : line_.insert_after(beside, v));
  }

  // Adds `u`, and all that it leads to up to rank `limit`, to `pushed_`. False, and adds none, if
  // they are too many or one of them must stay where it is.
  template <bool kBackwards>
  bool push(VertexId u, std::uint64_t limit) {
    const std::size_t start = pushed_.size();
    const auto add = [&](VertexId w) {
      if (rank<kBackwards>(w) - 1 >= limit || marks_[w] == handled_) return true;
      if (marks_[w] == pinned_ || pushed_.size() - start == kMostPushed) return false;
      marks_[w] = handled_;
      pushed_.push_back(w);
      return true;
    };
    bool fits = add(u);
    for (std::size_t at = start; fits && at < pushed_.size(); ++at) {
      fits = std::ranges::all_of(successors<kBackwards>(pushed_[at]), add);
    }
    for (; !fits && pushed_.size() > start; pushed_.pop_back()) marks_[pushed_.back()] = 0;
    return fits;
  }

  template <bool kBackwards>
  bool try_release(VertexId v, double allowance) {
    pinned_ += 2;
    handled_ = pinned_ + 1;
    VertexId beside = kBackwards ? line_.tail() : line_.head();
    std::uint64_t limit = rank<kBackwards>(beside);
    for (const VertexId u : successors<!kBackwards>(v)) {
      marks_[u] = pinned_;
      beside = rank<kBackwards>(u) > limit ? u : beside;
      limit = std::max(limit, rank<kBackwards>(u));
    }
    pushed_.clear();
    evicted_.clear();
    for (const VertexId u : successors<kBackwards>(v)) {
      if (push<kBackwards>(u, limit)) continue;
      allowance -= problem_.cost(u);
      if (allowance < 0) return false;
      marks_[u] = handled_;
      evicted_.push_back(u);
    }
    insert<kBackwards>(beside, v);
    for (const VertexId u : evicted_) {
      line_.remove(u);
      members_.push_back(u);
    }
    std::ranges::sort(pushed_, std::greater(), [&](VertexId u) { return rank<kBackwards>(u); });
    for (const VertexId u : pushed_) {
      line_.remove(u);
      insert<kBackwards>(v, u);
      budget_.spend(16);
    }
    return true;
  }

  const Problem& problem_;
  const Graph& graph_;
  Random& random_;
  Budget& budget_;
  VertexLine line_;
  Vector<VertexId> members_;  // the cover vertices that may move

  // The move in hand. Its vertex's predecessors are pinned; pushed and evicted ones are handled.
  Buffer<std::uint64_t> marks_;
  std::uint64_t pinned_ = 0;
  std::uint64_t handled_ = 0;
  Vector<VertexId> pushed_;
  Vector<VertexId> evicted_;
};

// The ends of two-way edges between free vertices, the cheaper of each. Unset if both are
// protected.
std::optional<Vector<VertexId>> ends_of_free_pairs(const Problem& problem, Context& context) {
  const FreeLists& lists = *problem.finder->free_lists();
  const VertexId count = problem.finder->vertex_count();
  Meter meter(context);
  Buffer<VertexId> pointed_at_by(count);
  Buffer<std::uint8_t> is_end(count);
  Vector<VertexId> ends;
  for (VertexId v = 0; v < count; ++v) {
    meter.add(problem.finder->graph().out.degree(v) + 1);
    if (!lists.holds(v)) continue;
    for (const VertexId u : lists.free_neighbours(kForward, v)) pointed_at_by[u] = v + 1;
    for (const VertexId u : lists.free_neighbours(kBackward, v)) {
      if (pointed_at_by[u] != v + 1 || is_end[u] != 0 || is_end[v] != 0) continue;
      ends.push_back(problem.cost(u) < problem.cost(v) ? u : v);
      if (std::isinf(problem.cost(ends.back()))) return std::nullopt;
      is_end[ends.back()] = 1;
    }
  }
  return ends;
}

}  // namespace

std::uint64_t sweep_of_searches(CycleFinder& finder, std::uint64_t most) {
  const Vector<VertexId> cover = finder.cover();
  const std::size_t step = cover.size() / 32 + 1;
  const std::uint64_t before = finder.work();
  for (std::size_t i = 0; i < cover.size() && (finder.work() - before) * step < most; i += step) {
    finder.find(cover[i]);
  }
  return std::min(most, (finder.work() - before) * step);
}

Budget budget_for_order(const CycleFinder& finder, std::uint64_t work, std::uint64_t sweep,
                        Deadline deadline, Context& context) {
  // Pruning must not dwarf the run, but a cover that is tiny beside its graph has few moves to try.
  work = std::max(work, std::min(2 * sweep, kLongRoundWork));
  const double share = static_cast<double>(kEdgesPerMember * finder.cover().size()) /
                       static_cast<double>(finder.graph().edge_count() + 1);
  // The rest of the time is for pruning.
  return {static_cast<std::uint64_t>(static_cast<double>(work) * std::min(share, 1.0)),
          share_of(deadline, 0.8), context};
}

bool can_anneal_order(const CycleFinder& finder) {
  return finder.counts_every_cycle() && has_topological_order(finder);
}

bool anneal_order(Problem& problem, Cooling cooling, Random& random, Budget& budget) {
  CycleFinder& finder = *problem.finder;
  if (finder.rule().min_length == 3) {
    // The line has no room for 2-cycles. Where few are free, it can do without them until pruning.
    const auto ends = ends_of_free_pairs(problem, budget.context());
    if (!ends || problem.cost(*ends) > kMostPairShare * problem.cost(finder.cover())) return false;
    for (const VertexId v : *ends) finder.block(v);
  }
  OrderSearch search(problem, random, budget);
  search.run(cooling);
  set_cover(finder, search.cover());
  prune_cover(problem, budget.context());
  return true;
}

bool try_order_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                     Context& context) {
  CycleFinder& finder = *problem.finder;
  if (!can_anneal_order(finder)) return false;
  const std::uint64_t sweep =
      sweep_of_searches(finder, std::max(work / kFewestSweeps + 1, kLongRoundWork / 2));
  if (sweep * kFewestSweeps > work) {
    Random random(round);
    Budget budget = budget_for_order(finder, work, sweep, deadline, context);
    const Cooling cooling{0.25, problem.costs.empty() ? 0.1 : 0.02};
    if (anneal_order(problem, cooling, random, budget)) return true;
  }
  if (round == 0 && finder.graph().edge_count() > kEdgesOfSmallGraph) {
    // Long cycles make each swap dear, so the only round of the default call is run twice.
    Random random(99);
    Budget budget(work, share_of(deadline, 0.4), context);
    anneal_by_swaps(problem, {0.15, 0.08}, random, budget);
  }
  return false;
}

}  // namespace hccc
