// Grows a frontier of BidirectionalSearch by a level, and notices where it meets the other side.
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "cycles/timed/bidirectional_search.hpp"

namespace hccc {

// Counts the links that leave a level, once, and prefetches what a step from it will read.
void BidirectionalSearch::prepare(Level& level, int direction) {
  if (level.links > 0) return;
  for (LabelIndex i = level.labels.begin; i < level.labels.end; ++i) {
    const std::span<const Link> links = timeline_->links(direction, labels_[i].vertex);
    start_loading(links.data());
    start_loading(links.data() + links.size() / 2);
    start_loading(links.data() + links.size());
    if (rule_->amounts_matter()) start_loading(&rule_->amounts[direction][labels_[i].state.amount]);
    level.links += links.size();
  }
}

std::uint64_t BidirectionalSearch::cost_of_growing(int frontier) {
  const int direction = frontier % kPastBreak;
  const auto cost = [&](Level& from, double share) {
    prepare(from, direction);
    return 4 * from.labels.size() +
           static_cast<std::uint64_t>(static_cast<double>(from.links) * share);
  };
  const std::uint64_t own = cost(levels_[frontier].back(), rule_->amount_share);
  if (frontier == direction) return own;
  return own + cost(levels_[direction][depth(frontier)], rule_->share_of(next_amounts(frontier)));
}

bool BidirectionalSearch::grow(int frontier, bool keep, std::span<const VertexId> only) {
  const int direction = frontier % kPastBreak;
  Move move{direction,
            frontier == direction ? Step::kBeforeBreak : Step::kAfterBreak,
            only,
            !only.empty(),
            origin_[1 - direction],
            next_amounts(frontier)};
  if (only.empty() && !keep) move.targets = reached_[1 - direction];
  const LabelIndex first = label_count_;
  is_crowded_ = false;
  if (only.empty()) {
    prepare(levels_[frontier].back(), direction);
    prepare(levels_[direction][depth(frontier)], direction);
  }
  if (expand(levels_[frontier].back(), move, frontier, keep)) return true;
  move.step = Step::kBreak;
  if (frontier != direction && expand(levels_[direction][depth(frontier)], move, frontier, keep))
    return true;
  if (keep) levels_[frontier].push_back({{first, label_count_}, is_crowded_});
  return false;
}

bool BidirectionalSearch::expand(const Level& from, const Move& move, int frontier, bool keep) {
  const auto step_from = [&](LabelIndex parent, const Link& link, const PathState& state) {
    if (scope_.is_usable != nullptr && scope_.is_usable[link.hop] == 0) return false;
    const bool may_enter = move.targets_only || link.to == origin_[1 - move.direction] ||
                           (scope_.is_open[link.to] == 1 && link.to != origin_[move.direction]);
    return may_enter && arrive(parent, link, state, frontier, keep);
  };
  const auto step_each = [&](auto is_wanted) {
    for (LabelIndex i = from.labels.begin; i < from.labels.end; ++i) {
      const VertexId v = labels_[i].vertex;
      const PathState state = labels_[i].state;
      const auto take = [&](const Link& link, const PathState& next) {
        return step_from(i, link, next);
      };
      if (v != attempt_.hub && stepper_.step(move, v, state, is_wanted, take)) return true;
    }
    return false;
  };
  if (!from.is_crowded && keep) {
    return step_each([is_open = scope_.is_open, goal = origin_[1 - move.direction]](VertexId to) {
      return (int{is_open[to] == 1} | int{to == goal}) != 0;
    });
  }
  if (!from.is_crowded) {
    return step_each([filter = reached_filter_[1 - move.direction].data()](VertexId to) {
      return may_hold(filter, to);
    });
  }
  by_vertex_.resize(from.labels.size());
  std::iota(by_vertex_.begin(), by_vertex_.end(), from.labels.begin);
  budget_->spend(by_vertex_.size() * std::bit_width(by_vertex_.size()));
  interruptible_sort(by_vertex_, *context_, [&](LabelIndex a, LabelIndex b) {
    return std::tie(labels_[a].vertex, a) < std::tie(labels_[b].vertex, b);
  });
  for (std::size_t begin = 0, end = 0; begin < by_vertex_.size(); begin = end) {
    const VertexId v = labels_[by_vertex_[begin]].vertex;
    states_.clear();
    for (; end < by_vertex_.size() && labels_[by_vertex_[end]].vertex == v; ++end) {
      states_.push_back(labels_[by_vertex_[end]].state);
    }
    const auto take = [&](std::uint32_t i, const Link& link, const PathState& next) {
      return step_from(by_vertex_[begin + i], link, next);
    };
    if (v != attempt_.hub && stepper_.step_all(move, v, states_, attempt_.may_merge, take))
      return true;
  }
  return false;
}

inline bool BidirectionalSearch::arrive(LabelIndex parent, const Link& link, const PathState& state,
                                        int frontier, bool keep) {
  Visit* visit = visit_of(link.to);
  if (visit != nullptr && meets(*visit, state, frontier, labels_[parent].depth + 1)) {
    meeting_.parent = parent;
    meeting_.link = link;
    return true;
  }
  if (keep && link.to != origin_[1 - frontier % kPastBreak])
    keep_label(parent, link, state, frontier, visit);
  return false;
}

bool BidirectionalSearch::meets(const Visit& visit, const PathState& state, int frontier,
                                std::uint32_t depth) {
  const int direction = frontier % kPastBreak;
  for (int other = 1 - direction; other < (frontier == direction ? 4 : 2); other += kPastBreak) {
    const bool at_break = frontier == direction && other < kPastBreak;
    for (LabelIndex i = visit.newest[other]; i != kNoLabel; i = labels_[i].older) {
      const Label& label = labels_[i];
      budget_->spend(2);
      const auto joins = [&](const PathState& far, bool freely) {
        return direction == kForward ? rule_->join(state, far, freely)
                                     : rule_->join(far, state, freely);
      };
      if (label.count > 4) {
        // One test can rule out this label and all older ones.
        const Band allowed = at_break || !rule_->amounts_matter()
                                 ? HopRule::kAnyAmount
                                 : rule_->amounts[direction][state.amount];
        const HopBounds bounds =
            rule_->next_bounds(direction, state, at_break ? Step::kBreak : Step::kBeforeBreak);
        if (allowed.high < label.amounts.low || allowed.low > label.amounts.high ||
            -label.least_late < bounds.from) {
          break;
        }
      }
      const std::uint32_t length = depth + label.depth + 1;
      if (length < scope_.lengths.min_length || length > scope_.lengths.hop_limit) continue;
      if (!joins(label.state, at_break)) continue;
      meeting_.label = i;
      return true;
    }
  }
  return false;
}

// Unless an older label of its frontier dominates it: one on the same hop if amounts matter, and
// else one at the same vertex.
void BidirectionalSearch::keep_label(LabelIndex parent, const Link& link, const PathState& state,
                                     int frontier, Visit* visit) {
  const VertexId v = link.to;
  const int direction = frontier % kPastBreak;
  const bool by_hop = rule_->amounts_matter();
  const LabelIndex older = visit != nullptr ? visit->newest[frontier] : kNoLabel;
  LabelIndex same_hop = kNoLabel;
  if (by_hop && older != kNoLabel) {
    // Only from a vertex's second label on is it worth remembering their hops.
    if (labels_[older].count == 1) remember_hop(older);
    same_hop = newest_on_hop(link.hop);
  }
  for (LabelIndex i = by_hop ? same_hop : older; i != kNoLabel;
       i = by_hop ? labels_[i].same_hop : labels_[i].older) {
    budget_->spend(2);
    if (labels_[i].frontier == frontier && labels_[i].state.dominates(state)) return;
  }
  budget_->spend(24);
  if (label_count_ == kNotRemembered) {
    throw Error(sqlstate::kProgramLimit, "a search has reached too many rows",
                "Use a shorter window or a lower k.");
  }
  labels_.grow_to(std::size_t{label_count_} + 1);
  timeline_->prefetch_bounds(direction, v);
  const LabelIndex index = label_count_++;
  Label& label = labels_[index];
  label = {state,
           v,
           link.hop,
           parent,
           older,
           kNotRemembered,
           parent == kNoLabel ? 0 : labels_[parent].depth + 1,
           frontier,
           1,
           state.late,
           {state.amount, state.amount}};
  if (visit == nullptr) {
    place_[v] = static_cast<std::uint32_t>(visits_.size());
    visit = &visits_.emplace_back();
    *visit = {v, {kNoLabel, kNoLabel, kNoLabel, kNoLabel}};
  }
  if (older != kNoLabel) {
    label.count += labels_[older].count;
    label.least_late = std::min(label.least_late, labels_[older].least_late);
    label.amounts = hull(label.amounts, labels_[older].amounts);
    is_crowded_ = is_crowded_ || (by_hop && label.count >= Stepper::kManyStates);
    if (by_hop) remember_hop(index);
  } else if (visit->newest[frontier ^ kPastBreak] == kNoLabel) {
    reached_[direction].push_back(v);
    reached_filter_[direction][v % kFilterBits / 64] |= std::uint64_t{1} << v % 64;
  }
  visit->newest[frontier] = index;
}

BidirectionalSearch::LabelIndex BidirectionalSearch::newest_on_hop(HopIndex hop) const {
  const LabelIndex i = newest_on_hop_[hop];
  return i < label_count_ && labels_[i].hop == hop && labels_[i].same_hop != kNotRemembered
             ? i
             : kNoLabel;
}

void BidirectionalSearch::remember_hop(LabelIndex index) {
  Label& label = labels_[index];
  if (label.same_hop != kNotRemembered) return;
  label.same_hop = newest_on_hop(label.hop);
  newest_on_hop_[label.hop] = index;
}

}  // namespace hccc
