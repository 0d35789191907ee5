#include "evidence/counts.hpp"

#include <fmt/format.h>

#include <bit>

#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "cycles/plain/short_counts.hpp"
#include "evidence/estimates.hpp"
#include "evidence/rings.hpp"

namespace hccc {
namespace {

// About a second on a small graph, and a few passes' worth of time on a large one.
constexpr std::uint64_t kBaseCountingWork = 400'000'000;
constexpr std::uint64_t kCountingWorkPerEdge = 64;
// Up to here, a second attempt at exact counts is worth as much work again.
constexpr EdgeIndex kSmallGraphEdges = 2000;

// Counts this close are within a factor of 1.5 about 19 times in 20. The leaders get closer ones,
// since their order is what users act on.
constexpr double kUsualError = 0.25;
constexpr double kLeadersError = 0.1;
constexpr std::size_t kLeastLeaders = 50;
// The closed form is tried on all vertices unless its bound is over so many times the work.
constexpr std::uint64_t kHopelessWork = 4;

// The closed form uses threads, and its steps are cheaper than a walker's while they stay in cache.
// Over millions of vertices each one waits for memory.
std::uint64_t closed_form_work(std::uint64_t work, VertexId vertex_count) {
  const std::uint64_t step_cost = std::min<std::uint64_t>(4, 1 + (vertex_count >> 19));
  return std::max(work, work + 2 * std::min(work, kBaseCountingWork)) / step_cost;
}

std::uint64_t default_work(const Problem& problem) {
  return kBaseCountingWork + kCountingWorkPerEdge * problem.finder->graph().edge_count();
}

Vector<float> reach_of(const Graph& graph, std::span<const VertexId> vertices, Context& context) {
  constexpr std::size_t kAtOnce = 256;
  Vector<float> reach(vertices.size());
  const auto measure = [&](std::size_t part, unsigned /*lane*/) {
    Meter meter(context);
    for (std::size_t i = part * kAtOnce; i < std::min(reach.size(), (part + 1) * kAtOnce); ++i) {
      const VertexId v = vertices[i];
      meter.add(EdgeIndex{graph.out.degree(v)} + graph.in.degree(v));
      reach[i] = static_cast<float>(two_hop_walks(graph.out, v)) *
                 static_cast<float>(two_hop_walks(graph.in, v));
    }
  };
  context.parallel(context.lanes_for(16 * reach.size()), (reach.size() + kAtOnce - 1) / kAtOnce,
                   measure);
  return reach;
}

class Counter {
 public:
  Counter(const Problem& problem, std::span<const VertexId> vertices, Context& context)
      : problem_(problem),
        vertices_(vertices),
        context_(context),
        counts_(vertices.size(), {.exact = false}) {}

  Vector<CycleCount> count(std::uint64_t work) && {
    const CycleFinder& finder = *problem_.finder;
    Places open = by_falling_reach();
    if (finder.counts_every_cycle() && finder.rule().hop_limit <= kShortHops) {
      count_short(open, closed_form_work(work, finder.vertex_count()));
    } else {
      count_by_walks(open, work);
    }
    // A sample can have missed every cycle.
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

  Vector<VertexId> vertices_at(std::span<const std::uint32_t> places) const {
    Vector<VertexId> vertices;
    vertices.reserve(places.size());
    for (const std::uint32_t i : places) vertices.push_back(vertices_[i]);
    return vertices;
  }

  Places by_falling_reach() const {
    const Vector<float> reach = reach_of(problem_.finder->graph(), vertices_, context_);
    Places places = numbers_below(static_cast<std::uint32_t>(vertices_.size()), context_);
    sort_by_key(
        places, [&](std::uint32_t i) { return ~std::bit_cast<std::uint32_t>(reach[i]); }, context_);
    return places;
  }

  // A count that was cut short is a lower bound, so it can only correct an estimate upwards.
  void record(std::uint32_t i, CycleCount count) {
    if (!count.exact) count.cycles = std::max(count.cycles, counts_[i].cycles);
    counts_[i] = count;
  }
  void drop_finished(Places& open) const {
    std::erase_if(open, [&](std::uint32_t i) { return counts_[i].exact; });
  }

  // Leaves `open` by falling count. Counts too large to show keep the order that it had.
  void estimate(Places& open) {
    if (open.empty()) return;
    const Estimator estimator(problem_, context_);
    const Vector<CycleCount> lower_bounds = counts_;
    // An estimate that its work has cut short would be no better a second time.
    Vector<bool> can_improve(counts_.size());
    const auto estimate_at = [&](const Places& places, double error) {
      const Vector<Estimate> estimates = estimator.estimate(vertices_at(places), error);
      for (std::size_t at = 0; at < places.size(); ++at) {
        const Estimate& found = estimates[at];
        const auto cycles =
            static_cast<std::uint64_t>(std::round(std::min(found.cycles, kMostCycles)));
        const bool is_capped = found.cycles >= kMostCycles;
        counts_[places[at]] = lower_bounds[places[at]];
        record(places[at], {cycles + (is_capped ? open.size() - at : 0), found.exact});
        can_improve[places[at]] = !is_capped && found.error <= error && found.error > kLeadersError;
      }
      drop_finished(open);
      sort_by_key(
          open, [&](std::uint32_t i) { return ~counts_[i].cycles; }, context_);
    };
    estimate_at(open, kUsualError);
    Places leaders = open;
    leaders.resize(std::min(open.size(), kLeastLeaders + open.size() / 100));
    std::erase_if(leaders, [&](std::uint32_t i) { return !can_improve[i]; });
    if (!leaders.empty()) estimate_at(leaders, kLeadersError);
  }

  void count_by_closed_form(Places& open, std::uint64_t work) {
    const CycleFinder& finder = *problem_.finder;
    const Vector<CycleCount> counts =
        count_short_cycles(finder.graph(), finder.rule(), vertices_at(open), work, context_);
    for (std::size_t at = 0; at < open.size(); ++at) record(open[at], counts[at]);
    drop_finished(open);
  }

  // Work that could finish only a few vertices is not worth its time, except for the very first.
  void count_short(Places& open, std::uint64_t work) {
    const CycleFinder& finder = *problem_.finder;
    const std::uint64_t bound =
        most_short_count_work(finder.graph(), finder.rule(), vertices_at(open), context_);
    if (bound / kHopelessWork <= work) {
      count_by_closed_form(open, work);
      return estimate(open);
    }
    estimate(open);
    const std::uint64_t leaders_work = std::min(work, kBaseCountingWork) / 4;
    if (leaders_work >= 16 * finder.graph().edge_count()) count_by_closed_form(open, leaders_work);
  }

  // `share(place, work_left, vertices_left)` is the most that the next vertex may take. Returns
  // what is left.
  template <class Share>
  std::uint64_t walk(CycleWalker& walker, Places& open, std::uint64_t work, Share share) {
    context_.begin_phase("counting cycles", open.size());
    for (std::size_t at = 0; at < open.size(); ++at) {
      const std::uint64_t most = share(open[at], work, open.size() - at);
      if (most == 0) continue;
      const CycleCount count = walker.count(vertices_[open[at]], most);
      record(open[at], count);
      work -= std::min(work, count.work);
      context_.advance(1);
    }
    drop_finished(open);
    return work;
  }

  // Visits each cycle once, from the last of its vertices, where a walk from every vertex visits it
  // once for each. Records nothing if the work runs out.
  void tally_all(const Places& open, std::uint64_t work) {
    const std::unique_ptr<CycleWalker> walker = make_walker(problem_, context_);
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

  void count_by_walks(Places& open, std::uint64_t work) {
    if (open.empty()) return;
    const std::unique_ptr<CycleWalker> walker = make_walker(problem_, context_);
    for (const VertexId v : numbers_below(problem_.finder->vertex_count(), context_))
      walker->admit(v);

    // A short round with equal shares finishes the cheap vertices.
    const std::uint64_t equal_share = work / 8 / open.size();
    std::uint64_t left = walk(*walker, open, work, [&](auto...) { return equal_share; });
    estimate(open);

    // The plain walker counts the cycles of one path together, but seldom more than 16.
    const auto least_work = [&](std::uint32_t i) {
      return counts_[i].cycles / (problem_.is_timed ? 1 : 16);
    };
    double least_for_all = 0;
    for (const std::uint32_t i : open) least_for_all += static_cast<double>(least_work(i));
    if (least_for_all > static_cast<double>(left)) left /= 4;
    walk(*walker, open, left,
         [&](std::uint32_t i, std::uint64_t work_left, std::size_t vertices_left) {
           const std::uint64_t share = work_left / std::min<std::size_t>(vertices_left, 4);
           return share > std::max(equal_share, least_work(i)) ? share : 0;
         });
    if (!open.empty() && problem_.finder->graph().edge_count() <= kSmallGraphEdges)
      tally_all(open, work);
  }

  const Problem& problem_;
  std::span<const VertexId> vertices_;
  Context& context_;
  Vector<CycleCount> counts_;
};

}  // namespace

Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> vertices,
                                Context& context, std::optional<std::uint64_t> most_work) {
  return Counter(problem, vertices, context).count(most_work.value_or(default_work(problem)));
}

Vector<CycleCount> count_changed(const Problem& problem, std::span<const VertexId> vertices,
                                 const Precedent& precedent, Vector<float>& reach,
                                 Context& context) {
  const CycleFinder& finder = *problem.finder;
  reach = reach_of(finder.graph(), vertices, context);
  // Under a rule, rows change the counts without changing the edges.
  const std::size_t known = problem.is_timed ? 0 : precedent.estimates.size();
  const Vector<VertexId> earlier = problem.from_input(precedent.cover.first(known), context);
  Buffer<std::uint32_t> place_plus_one(known == 0 ? 0 : finder.vertex_count());
  for (std::uint32_t at = 0; at < known; ++at) {
    if (earlier[at] != kNoVertex) place_plus_one[earlier[at]] = at + 1;
  }
  // A tenth at 5 hops. Longer cycles multiply faster as a graph grows.
  const float leeway = 0.5F / static_cast<float>(finder.rule().hop_limit);
  Vector<CycleCount> counts(vertices.size());
  Vector<VertexId> open;
  Vector<std::uint32_t> open_places;
  for (std::uint32_t i = 0; i < vertices.size(); ++i) {
    const std::uint32_t place = known == 0 ? 0 : place_plus_one[vertices[i]];
    const auto [cycles, then] = place == 0 ? Precedent::Estimate{} : precedent.estimates[place - 1];
    if (std::abs(reach[i] - then) < leeway * then) {
      counts[i] = {cycles, false};
      reach[i] = then;
    } else {
      open.push_back(vertices[i]);
      open_places.push_back(i);
    }
  }
  if (open.empty()) return counts;
  const double share = static_cast<double>(open.size()) / static_cast<double>(vertices.size());
  const auto work = static_cast<std::uint64_t>(share * static_cast<double>(default_work(problem)));
  const Vector<CycleCount> fresh = count_cycles(problem, open, context, work);
  for (std::size_t at = 0; at < open.size(); ++at) {
    counts[open_places[at]] = fresh[at];
    if (fresh[at].exact) reach[open_places[at]] = 0;
  }
  return counts;
}

void notify_cut_counts(std::span<const CycleCount> counts, const Context& context) {
  const auto cut = std::ranges::count(counts, false, &CycleCount::exact);
  if (cut == 0 || counts.size() == 1) return;
  context.notice(
      {notice_kind::kUnsureRanks,
       fmt::format(
           "the counts of {} of {} vertices are estimates, so close ones may be out of order", cut,
           counts.size()),
       "Lower k, or set " + term::option("rank_by") +
           " to rows or amount, which are always exact."});
}

}  // namespace hccc
