#include "cover/search/order_search.hpp"

#include "cover/cover_edits.hpp"
#include "cover/search/vertex_line.hpp"

namespace hccc {
namespace {

// How many vertices may be pushed aside for one neighbour.
constexpr std::size_t kMostPushed = 8;

class OrderSearch {
 public:
  OrderSearch(const Problem& problem, Random& random, Budget& budget)
      : problem_(problem),
        graph_(problem.finder->graph()),
        random_(random),
        budget_(budget),
        line_(graph_.vertex_count(), budget),
        marks_(graph_.vertex_count()) {
    line_up(*problem.finder);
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
  void line_up(const CycleFinder& finder) {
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
    while (!ready.empty()) {
      std::swap(ready.back(), ready[random_.below(ready.size())]);
      const VertexId v = ready.back();
      ready.pop_back();
      line_.insert_before(line_.tail(), v);
      for (const VertexId next : graph_.out[v]) {
        if (is_free(next) && --waiting_for[next] == 0) ready.push_back(next);
      }
      budget_.spend(graph_.out.degree(v) + 1);
    }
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
  void insert(VertexId anchor, VertexId v) {
    kBackwards ? line_.insert_before(anchor, v) : line_.insert_after(anchor, v);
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
    VertexId anchor = kBackwards ? line_.tail() : line_.head();
    std::uint64_t limit = rank<kBackwards>(anchor);
    for (const VertexId u : successors<!kBackwards>(v)) {
      marks_[u] = pinned_;
      anchor = rank<kBackwards>(u) > limit ? u : anchor;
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
    insert<kBackwards>(anchor, v);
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

// Swaps explore better than moves in an order, as long as a round affords them some sweeps of one
// search from each cover vertex. A sample tells.
bool swaps_are_affordable(CycleFinder& finder, std::uint64_t work) {
  constexpr std::uint64_t kFewestSweeps = 20;
  const Vector<VertexId> cover = finder.cover();
  const std::size_t step = cover.size() / 32 + 1;
  const std::uint64_t before = finder.work();
  for (std::size_t i = 0; i < cover.size(); i += step) {
    finder.find(cover[i]);
    if ((finder.work() - before) * step * kFewestSweeps > work) return false;
  }
  return true;
}

}  // namespace

bool can_anneal_order(const CycleFinder& finder) {
  return finder.counts_every_cycle() && finder.rule().min_length <= 2 &&
         finder.rule().hop_limit >= finder.vertex_count();
}

void anneal_order(Problem& problem, Cooling cooling, Random& random, Budget& budget) {
  OrderSearch search(problem, random, budget);
  search.run(cooling);
  set_cover(*problem.finder, search.cover());
  prune_cover(problem, budget.context());
}

bool try_order_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                     Context& context) {
  if (!can_anneal_order(*problem.finder) || swaps_are_affordable(*problem.finder, work))
    return false;
  Random random(round);
  // The rest of the time is for pruning.
  Budget budget(work, share_of(deadline, 0.8), context);
  anneal_order(problem, {0.25, problem.costs.empty() ? 0.1 : 0.02}, random, budget);
  return true;
}

}  // namespace hccc
