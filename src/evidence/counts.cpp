#include "evidence/counts.hpp"

#include <bit>

#include "base/sorting.hpp"
#include "cycles/plain/short_counts.hpp"
#include "evidence/rings.hpp"

namespace hccc {
namespace {

// About a second on a small graph, and a few passes' worth of time on a large one.
constexpr std::uint64_t kBaseCountingWork = 400'000'000;
constexpr std::uint64_t kCountingWorkPerEdge = 64;
// Up to here, a second attempt at exact counts is worth as much work again.
constexpr EdgeIndex kSmallGraphEdges = 2000;

// The closed form uses threads, and its steps are cheaper than a walker's while they stay in cache.
// Over millions of vertices each one waits for memory.
std::uint64_t closed_form_work(std::uint64_t work, VertexId vertex_count) {
  const std::uint64_t step_cost = std::min<std::uint64_t>(4, 1 + (vertex_count >> 19));
  return std::max(work, work + 2 * std::min(work, kBaseCountingWork)) / step_cost;
}

// Counts by falling hop limits. A count under a lower limit is a lower bound, and a good guess at
// which vertices lead.
class Counter {
 public:
  Counter(const Problem& problem, std::span<const VertexId> vertices, Context& context)
      : problem_(problem),
        vertices_(vertices),
        context_(context),
        counts_(vertices.size(), {.exact = false}) {}

  Vector<CycleCount> count(std::uint64_t work) && {
    count_up_to(problem_.finder->rule().hop_limit, by_reach(), work);
    // A count that was cut short can have missed every cycle.
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      CycleCount& count = counts_[i];
      if (!count.exact && count.cycles == 0 && has_cycle(vertices_[i])) count.cycles = 1;
    }
    return std::move(counts_);
  }

 private:
  // Positions in `vertices_`.
  using Places = Vector<std::uint32_t>;

  bool has_cycle(VertexId v) const { return problem_.finder->find(v); }

  // By falling number of walks that have the vertex in their middle, two hops from either end.
  Places by_reach() const {
    const Graph& graph = problem_.finder->graph();
    Meter meter(context_);
    Places places = numbers_below(static_cast<std::uint32_t>(vertices_.size()), context_);
    const auto key = [&](std::uint32_t i) {
      const VertexId v = vertices_[i];
      meter.add(EdgeIndex{graph.out.degree(v)} + graph.in.degree(v));
      const float walks = static_cast<float>(two_hop_walks(graph.out, v)) *
                          static_cast<float>(two_hop_walks(graph.in, v));
      return ~std::bit_cast<std::uint32_t>(walks);
    };
    sort_by_key(places, key, context_);
    return places;
  }

  void record(std::uint32_t i, CycleCount count) {
    count.cycles = std::max(count.cycles, counts_[i].cycles);
    counts_[i] = count;
  }
  void drop_finished(Places& open) const {
    std::erase_if(open, [&](std::uint32_t i) { return counts_[i].exact; });
  }

  void count_by_closed_form(std::uint32_t hop_limit, const Places& open, std::uint64_t work) {
    Vector<VertexId> roots;
    for (const std::uint32_t i : open) roots.push_back(vertices_[i]);
    const Vector<CycleCount> counts =
        count_short_cycles(problem_.finder->graph(),
                           {problem_.finder->rule().min_length, hop_limit}, roots, work, context_);
    for (std::size_t at = 0; at < open.size(); ++at) record(open[at], counts[at]);
  }

  // `share(work_left, vertices_left)` is the most that the next vertex may take. Returns what is
  // left.
  template <class Share>
  std::uint64_t walk(CycleWalker& walker, Places& open, std::uint64_t work, Share share) {
    context_.begin_phase("counting cycles", open.size());
    for (std::size_t at = 0; at < open.size(); ++at) {
      const std::uint64_t most = share(work, open.size() - at);
      if (most == 0) continue;
      const CycleCount count = walker.count(vertices_[open[at]], most);
      record(open[at], count);
      work -= std::min(work, count.work);
      context_.advance(1);
    }
    drop_finished(open);
    return work;
  }

  std::unique_ptr<CycleWalker> walker_up_to(std::uint32_t hop_limit) const {
    std::unique_ptr<CycleWalker> walker = make_walker(problem_, context_, hop_limit);
    for (const VertexId v : numbers_below(problem_.finder->vertex_count(), context_))
      walker->admit(v);
    return walker;
  }

  // Visits each cycle once, from the last of its vertices, where a walk from every vertex visits it
  // once for each. Records nothing if the work runs out.
  void tally_all(std::uint32_t hop_limit, const Places& open, std::uint64_t work) {
    const std::unique_ptr<CycleWalker> walker = make_walker(problem_, context_, hop_limit);
    Vector<std::uint64_t> tally(problem_.finder->vertex_count());
    WorkBudget& budget = walker->budget();
    const CycleVisitor add = [&](std::span<const VertexId> cycle) {
      budget.spend(cycle.size());
      for (const VertexId v : cycle) ++tally[v];
      return true;
    };
    const CycleCount all = budget.count_within(work, [&](std::uint64_t& /*cycles*/) {
      for (VertexId v = 0; v < tally.size(); ++v) {
        walker->walk(v, add);
        walker->admit(v);
      }
    });
    if (!all.exact) return;
    for (const std::uint32_t i : open) record(i, {tally[vertices_[i]]});
  }

  // Afterwards `exact` refers to this hop limit. `open` has the likely leaders first.
  // NOLINTNEXTLINE(misc-no-recursion): at most three levels.
  void count_up_to(std::uint32_t hop_limit, Places open, std::uint64_t work) {
    const bool is_plain = problem_.finder->counts_every_cycle();
    if (is_plain && hop_limit <= kShortHops) {
      count_by_closed_form(hop_limit, open,
                           closed_form_work(work, problem_.finder->vertex_count()));
      drop_finished(open);
      work /= 8;
    }
    if (open.empty()) return;

    // A short round with equal shares finishes the cheap vertices.
    std::unique_ptr<CycleWalker> walker = walker_up_to(hop_limit);
    const std::uint64_t equal_share = work / 8 / open.size();
    const std::uint64_t left = walk(*walker, open, work, [&](auto...) { return equal_share; });
    if (open.empty()) return;

    // Counts that this round cut short say little of the order, so shorter cycles decide it.
    if (hop_limit > kShortHops || (hop_limit == kShortHops && !is_plain)) {
      Vector<std::uint64_t> seen(counts_.size());
      for (const std::uint32_t i : open) seen[i] = std::exchange(counts_[i].cycles, 0);
      walker = nullptr;
      count_up_to(std::min(hop_limit - 1, kShortHops), open,
                  hop_limit > kShortHops ? work : work / 4);
      sort_by_key(
          open, [&](std::uint32_t i) { return ~counts_[i].cycles; }, context_);
      for (const std::uint32_t i : open) record(i, {.cycles = seen[i], .exact = false});
      walker = walker_up_to(hop_limit);
    }

    // Shares fall along the order, and so do the counts that they cut short.
    walk(*walker, open, left, [&](std::uint64_t work_left, std::size_t vertices_left) {
      const std::uint64_t share = work_left / std::min<std::size_t>(vertices_left, 4);
      return share > equal_share ? share : 0;
    });
    if (!open.empty() && problem_.finder->graph().edge_count() <= kSmallGraphEdges) {
      tally_all(hop_limit, open, work);
    }
  }

  const Problem& problem_;
  std::span<const VertexId> vertices_;
  Context& context_;
  Vector<CycleCount> counts_;
};

}  // namespace

Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> vertices,
                                Context& context, std::optional<std::uint64_t> most_work) {
  const std::uint64_t edges = problem.finder->graph().edge_count();
  return Counter(problem, vertices, context)
      .count(most_work.value_or(kBaseCountingWork + kCountingWorkPerEdge * edges));
}

void notify_cut_counts(std::span<const CycleCount> counts, const Context& context) {
  const auto cut = std::ranges::count(counts, false, &CycleCount::exact);
  if (cut == 0 || counts.size() == 1) return;
  context.notice(
      {notice_kind::kUnsureRanks,
       "the ranks may be wrong, since counting stopped early for " + std::to_string(cut) + " of " +
           std::to_string(counts.size()) + " vertices",
       R"(Lower k, or set option "rank_by" to rows or amount, which are always exact.)"});
}

}  // namespace hccc
