// The one step that all searches for rings are made of: from the states of paths that end at a
// vertex to the hops that they may take next. It uses whichever index leaves the fewest hops to
// look at, and leaves out hops that another on the same edge dominates.
#pragma once

#include <bit>

#include "cycles/timed/timeline.hpp"
#include "cycles/walker.hpp"

namespace hccc {

struct Move {
  int direction;
  Step step;
  // If not empty, hops to other vertices are of no use, and may be left out.
  std::span<const VertexId> targets = {};
  // Whether they must be.
  bool targets_only = false;
  // The hops to this vertex are taken even from a list that is cut short.
  VertexId goal = kNoVertex;
  // Hops with other amounts are left out.
  Band amounts = HopRule::kAnyAmount;
};

class Stepper {
 public:
  static constexpr std::size_t kAnyWidth = std::size_t{1} << 32;
  // From this many states at a vertex on, step_all is the quicker.
  static constexpr std::size_t kManyStates = 8;

  Stepper(const Timeline& timeline, WorkBudget& budget, Context& context)
      : timeline_(&timeline), rule_(&timeline.rule()), budget_(&budget), context_(&context) {}

  // From now on, a step takes only `width` hops of a list that has many times as many.
  void set_width(std::size_t width) {
    width_ = width;
    widest_cut_ = {};
  }
  struct Cut {
    VertexId vertex = kNoVertex;
    std::size_t size = 0;
  };
  // The longest list that the width has cut short.
  Cut widest_cut() const { return widest_cut_; }

  // Calls `take(link, next_state)` until that returns true, and returns whether it did. It may
  // leave out hops to vertices that `is_wanted`, which should not branch, turns down.
  template <class IsWanted, class Take>
  bool step(const Move& move, VertexId v, const PathState& state, IsWanted is_wanted, Take take) {
    return scan(move, v, bounds_of(move, state), state.early, is_wanted, [&](const Link& link) {
      return take(link, rule_->extended(state, link.time, link.amount));
    });
  }

  // The same for several states, with `take(index, link, next_state)`. Where amounts matter, many
  // states cost the sum of states and hops, not their product: each hop goes to the best state that
  // allows it. States from different times have no best one, so `may_merge` lets each have the most
  // lenient times of all. Some of the next states then belong to no real path.
  template <class Take>
  bool step_all(const Move& move, VertexId v, std::span<PathState> states, bool may_merge,
                Take take) {
    if (states.size() >= kManyStates && rule_->amounts_matter() && align(states, may_merge)) {
      match(move, v, states);
      return std::ranges::any_of(matches_, [&](const Match& found) {
        return take(found.state, found.link,
                    rule_->extended(states[found.state], found.link.time, found.link.amount));
      });
    }
    for (std::uint32_t i = 0; i < states.size(); ++i) {
      const auto take_one = [&](const Link& link, const PathState& next) {
        return take(i, link, next);
      };
      if (step(move, v, states[i], kWantsAny, take_one)) return true;
    }
    return false;
  }

 private:
  struct Match {
    std::uint32_t state;
    Link link;
  };
  static constexpr auto kWantsAny = [](VertexId /*to*/) { return true; };
  // The steps that a lookup of one edge is worth.
  static constexpr std::size_t kEdgeCost = 12;

  [[gnu::always_inline]] HopBounds bounds_of(const Move& move, const PathState& state) const {
    HopBounds bounds = rule_->next_bounds(move.direction, state, move.step);
    bounds.amounts = {std::max(bounds.amounts.low, move.amounts.low),
                      std::min(bounds.amounts.high, move.amounts.high)};
    return bounds;
  }
  // Whether to ask the index by amount, if the times leave `count` hops.
  static bool is_worth_narrowing(std::size_t count, const HopBounds& bounds) {
    return count > Timeline::kShortList && bounds.amounts.high != HopRule::kAnyAmount.high;
  }
  bool is_cut(std::size_t count) const { return count > 8 * width_; }

  // Gives the items to `visit`, which says whether it used one, until `stop` is set.
  template <class Visit>
  void visit_some(VertexId v, std::size_t count, const bool& stop, Visit visit) {
    std::size_t room = is_cut(count) ? width_ : count;
    for (std::size_t at = 0; at < count && !stop;) {
      const std::size_t end = std::min(count, at + 32);
      budget_->spend(end - at);
      for (; at < end && room > 0 && !stop; ++at) room -= visit(at) ? 1 : 0;
      if (room > 0 || at == count) continue;
      if (count > widest_cut_.size) widest_cut_ = {v, count};
      return;
    }
  }

  // Without amounts, the hop that leaves the most open will do: in time order the earliest, and
  // else the nearest on each side of `pivot`.
  template <class Take>
  bool scan_edge(int direction, VertexId to, IndexRange edge, const HopBounds& bounds, Time pivot,
                 Take& take) {
    const auto first_from = [&](Time time) {
      budget_->spend(std::bit_width(edge.size()) + 1);
      return timeline_->hops_before(direction, edge, time);
    };
    bool stop = false;
    const auto offer_hop = [&](HopIndex hop) {
      const auto [time, amount] = (*timeline_)[hop];
      const Link link{to, directed(direction, time), amount, hop};
      if (!bounds.admits(link.time, amount)) return false;
      stop = take(link);
      return true;
    };
    const auto offer = [&](std::size_t i) {
      return i < edge.size() && offer_hop(Timeline::nth_hop(direction, edge, i));
    };
    if (rule_->amounts_matter()) {
      const std::size_t begin = first_from(bounds.from);
      const bool to_the_end = bounds.until == HopRule::kEndOfTime;
      const std::size_t end = to_the_end ? edge.size() : first_from(bounds.until + 1);
      std::size_t count = end - begin;
      std::span<const HopIndex> in_amount;
      if (is_worth_narrowing(count, bounds)) {
        budget_->spend(2 * std::bit_width(edge.size()));
        in_amount = timeline_->hops_within(edge, bounds.amounts);
        count = std::min(count, in_amount.size());
      }
      const bool by_time = count == end - begin;
      visit_some(to, count, stop, [&](std::size_t i) {
        return by_time ? offer(begin + i) : offer_hop(in_amount[i]);
      });
      return stop;
    }
    const std::size_t at = first_from(rule_->ordered ? bounds.from : pivot);
    offer(at);
    if (!stop && !rule_->ordered) offer(at - 1);
    return stop;
  }

  template <class Take>
  bool scan_targets(const Move& move, VertexId v, const HopBounds& bounds, Time pivot, Take& take) {
    return std::ranges::any_of(move.targets, [&](VertexId to) {
      budget_->spend(kEdgeCost);
      const IndexRange edge =
          move.direction == kForward ? timeline_->on_edge(v, to) : timeline_->on_edge(to, v);
      return to != v && !edge.empty() && scan_edge(move.direction, to, edge, bounds, pivot, take);
    });
  }

  template <class IsWanted, class Take>
  bool scan(const Move& move, VertexId v, const HopBounds& bounds, Time pivot, IsWanted is_wanted,
            Take take) {
    budget_->spend(24);
    if (bounds.is_empty()) return false;
    if (move.targets_only) return scan_targets(move, v, bounds, pivot, take);
    const std::span<const Link> links = timeline_->links(move.direction, v);
    if (links.size() > Timeline::kShortList) return scan_long(move, v, bounds, pivot, take);
    budget_->spend(links.size());
    // Choosing first and taking afterwards saves a mispredicted branch for every other hop.
    std::uint32_t chosen = 0;
    for (std::size_t i = 0; i < links.size(); ++i) {
      const bool admitted = bounds.admits(links[i].time, links[i].amount);
      const bool wanted = is_wanted(links[i].to);
      chosen |= static_cast<std::uint32_t>(admitted & wanted) << i;
    }
    for (; chosen != 0; chosen &= chosen - 1) {
      if (take(links[std::countr_zero(chosen)])) return true;
    }
    return false;
  }

  template <class Take>
  bool scan_long(const Move& move, VertexId v, const HopBounds& bounds, Time pivot, Take& take) {
    const std::span<const Link> links = timeline_->links(move.direction, v);
    budget_->spend(6 * std::bit_width(links.size()));
    const std::span<const Link> in_time =
        timeline_->links_between(move.direction, v, bounds.from, bounds.until);
    std::size_t count = in_time.size();
    std::span<const Timeline::AmountEntry> in_amount;
    if (is_worth_narrowing(count, bounds)) {
      in_amount = timeline_->links_within(move.direction, v, bounds.amounts);
      count = std::min(count, in_amount.size());
    }
    if (!move.targets.empty() && move.targets.size() * kEdgeCost < count) {
      return scan_targets(move, v, bounds, pivot, take);
    }
    if (is_cut(count) && move.goal != kNoVertex &&
        scan_targets({move.direction, move.step, {&move.goal, 1}}, v, bounds, pivot, take)) {
      return true;
    }
    bool stop = false;
    const std::span<const VertexId> neighbours = timeline_->neighbours(move.direction, v);
    if (!rule_->amounts_matter() && neighbours.size() * 4 < count) {
      visit_some(v, neighbours.size(), stop, [&](std::size_t i) {
        const IndexRange edge = timeline_->with_neighbour(move.direction, v, i);
        stop = neighbours[i] != v &&
               scan_edge(move.direction, neighbours[i], edge, bounds, pivot, take);
        return true;
      });
      return stop;
    }
    const bool by_time = count == in_time.size();
    visit_some(v, count, stop, [&](std::size_t i) {
      const Link& link = by_time ? in_time[i] : links[in_amount[i].link];
      if (!bounds.admits(link.time, link.amount)) return false;
      stop = take(link);
      return true;
    });
    return stop;
  }

  // Whether the states differ in no time but `late` in time order, or were made to.
  bool align(std::span<PathState> states, bool may_merge);
  // Sets `matches_`.
  void match(const Move& move, VertexId v, std::span<const PathState> states);

  const Timeline* timeline_;
  const HopRule* rule_;
  WorkBudget* budget_;
  Context* context_;
  std::size_t width_ = kAnyWidth;
  Cut widest_cut_;
  Vector<Link> candidates_;
  Vector<std::uint32_t> next_unmatched_;
  Vector<std::uint32_t> best_first_;
  Vector<Match> matches_;
};

}  // namespace hccc
