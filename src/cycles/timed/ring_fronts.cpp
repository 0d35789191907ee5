// The probe's steps: growing a front by a level, and noticing where it meets the other direction.
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "cycles/timed/ring_probe.hpp"

namespace hccc {

std::uint64_t RingProbe::cost_of_growing(int front) {
  const int direction = front % kBroken;
  const auto cost = [&](Level& from, double share) {
    for (LabelIndex i = from.links == 0 ? from.labels.begin : from.labels.end; i < from.labels.end;
         ++i) {
      const std::span<const Link> links = timeline_->links(direction, labels_[i].vertex);
      __builtin_prefetch(links.data());
      __builtin_prefetch(links.data() + links.size() / 2);
      __builtin_prefetch(links.data() + links.size());
      if (rule_->amounts_matter())
        __builtin_prefetch(&rule_->amounts[direction][labels_[i].trail.amount]);
      from.links += links.size();
    }
    return 4 * from.labels.size() +
           static_cast<std::uint64_t>(static_cast<double>(from.links) * share);
  };
  const std::uint64_t onward = cost(levels_[front].back(), rule_->amount_share);
  if (front == direction) return onward;
  return onward + cost(levels_[direction][depth(front)], rule_->share_of(next_amounts(front)));
}

bool RingProbe::grow(int front, bool keep, std::span<const VertexId> only) {
  const int direction = front % kBroken;
  Move move{direction,
            front == direction ? Step::kBeforeBreak : Step::kAfterBreak,
            only,
            !only.empty(),
            origin_[1 - direction],
            next_amounts(front)};
  if (only.empty() && !keep) move.targets = reached_[1 - direction];
  const LabelIndex first = label_count_;
  is_crowded_ = false;
  if (levels_[front].back().links == 0 && only.empty()) cost_of_growing(front);  // which prefetches
  if (expand(levels_[front].back(), move, front, keep)) return true;
  move.step = Step::kBreak;
  if (front != direction && expand(levels_[direction][depth(front)], move, front, keep))
    return true;
  if (keep) levels_[front].push_back({{first, label_count_}, is_crowded_});
  return false;
}

bool RingProbe::expand(const Level& from, const Move& move, int front, bool keep) {
  const auto step_from = [&](LabelIndex parent, const Link& link, const Trail& trail) {
    if (scope_.is_usable != nullptr && scope_.is_usable[link.hop] == 0) return false;
    const bool may_enter = move.targets_only || link.to == origin_[1 - move.direction] ||
                           (scope_.is_open[link.to] == 1 && link.to != origin_[move.direction]);
    return may_enter && arrive(parent, link, trail, front, keep);
  };
  const auto step_each = [&](auto is_wanted) {
    for (LabelIndex i = from.labels.begin; i < from.labels.end; ++i) {
      const VertexId v = labels_[i].vertex;
      const Trail trail = labels_[i].trail;
      const auto take = [&](const Link& link, const Trail& next) {
        return step_from(i, link, next);
      };
      if (v != attempt_.wall && stepper_.step(move, v, trail, is_wanted, take)) return true;
    }
    return false;
  };
  if (!from.is_crowded && keep) {
    return step_each([is_open = scope_.is_open, goal = origin_[1 - move.direction]](VertexId to) {
      return (int{is_open[to] == 1} | int{to == goal}) != 0;
    });
  }
  if (!from.is_crowded) {
    return step_each(
        [sieve = sieve_[1 - move.direction].data()](VertexId to) { return sieve_has(sieve, to); });
  }
  by_vertex_.resize(from.labels.size());
  std::iota(by_vertex_.begin(), by_vertex_.end(), from.labels.begin);
  budget_->spend(by_vertex_.size() * std::bit_width(by_vertex_.size()));
  interruptible_sort(by_vertex_, *context_, [&](LabelIndex a, LabelIndex b) {
    return std::tie(labels_[a].vertex, a) < std::tie(labels_[b].vertex, b);
  });
  for (std::size_t begin = 0, end = 0; begin < by_vertex_.size(); begin = end) {
    const VertexId v = labels_[by_vertex_[begin]].vertex;
    trails_.clear();
    for (; end < by_vertex_.size() && labels_[by_vertex_[end]].vertex == v; ++end) {
      trails_.push_back(labels_[by_vertex_[end]].trail);
    }
    const auto take = [&](std::uint32_t i, const Link& link, const Trail& next) {
      return step_from(by_vertex_[begin + i], link, next);
    };
    if (v != attempt_.wall && stepper_.step_all(move, v, trails_, attempt_.may_merge, take))
      return true;
  }
  return false;
}

inline bool RingProbe::arrive(LabelIndex parent, const Link& link, const Trail& trail, int front,
                              bool keep) {
  Stop* stop = stop_at(link.to);
  if (stop != nullptr && meets(*stop, trail, front, labels_[parent].depth + 1)) {
    meeting_.parent = parent;
    meeting_.link = link;
    return true;
  }
  if (keep && link.to != origin_[1 - front % kBroken]) keep_label(parent, link, trail, front, stop);
  return false;
}

bool RingProbe::meets(const Stop& stop, const Trail& trail, int front, std::uint32_t depth) {
  const int direction = front % kBroken;
  for (int other = 1 - direction; other < (front == direction ? 4 : 2); other += kBroken) {
    const bool at_break = front == direction && other < kBroken;
    for (LabelIndex i = stop.newest[other]; i != kNoLabel; i = labels_[i].older) {
      const Label& label = labels_[i];
      budget_->spend(2);
      const auto joins = [&](const Trail& far, bool freely) {
        return direction == kForward ? rule_->join(trail, far, freely)
                                     : rule_->join(far, trail, freely);
      };
      if (label.count > 4) {
        // One test can rule out this label and all older ones.
        const Band allowed = at_break || !rule_->amounts_matter()
                                 ? HopRule::kAnyAmount
                                 : rule_->amounts[direction][trail.amount];
        const Gate gate =
            rule_->gate(direction, trail, at_break ? Step::kBreak : Step::kBeforeBreak);
        if (allowed.high < label.amounts.low || allowed.low > label.amounts.high ||
            -label.least_late < gate.from) {
          break;
        }
      }
      const std::uint32_t length = depth + label.depth + 1;
      if (length < scope_.lengths.min_length || length > scope_.lengths.hop_limit) continue;
      if (!joins(label.trail, at_break)) continue;
      meeting_.label = i;
      return true;
    }
  }
  return false;
}

// Unless an older label of its front covers it: one on the same hop if amounts matter, and else one
// at the same vertex.
void RingProbe::keep_label(LabelIndex parent, const Link& link, const Trail& trail, int front,
                           Stop* stop) {
  const VertexId v = link.to;
  const int direction = front % kBroken;
  const bool by_hop = rule_->amounts_matter();
  const LabelIndex older = stop != nullptr ? stop->newest[front] : kNoLabel;
  LabelIndex same_hop = kNoLabel;
  if (by_hop && older != kNoLabel) {
    // Only from a vertex's second label on is it worth remembering their hops.
    if (labels_[older].count == 1) remember_hop(older);
    same_hop = newest_on_hop(link.hop);
  }
  for (LabelIndex i = by_hop ? same_hop : older; i != kNoLabel;
       i = by_hop ? labels_[i].same_hop : labels_[i].older) {
    budget_->spend(2);
    if (labels_[i].front == front && labels_[i].trail.covers(trail)) return;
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
  label = {trail,
           v,
           link.hop,
           parent,
           older,
           kNotRemembered,
           parent == kNoLabel ? 0 : labels_[parent].depth + 1,
           front,
           1,
           trail.late,
           {trail.amount, trail.amount}};
  if (stop == nullptr) {
    place_[v] = static_cast<std::uint32_t>(stops_.size());
    stop = &stops_.emplace_back();
    *stop = {v, {kNoLabel, kNoLabel, kNoLabel, kNoLabel}};
  }
  if (older != kNoLabel) {
    label.count += labels_[older].count;
    label.least_late = std::min(label.least_late, labels_[older].least_late);
    label.amounts = hull(label.amounts, labels_[older].amounts);
    is_crowded_ = is_crowded_ || (by_hop && label.count >= Stepper::kManyTrails);
    if (by_hop) remember_hop(index);
  } else if (stop->newest[front ^ kBroken] == kNoLabel) {
    reached_[direction].push_back(v);
    sieve_[direction][v % kSieveBits / 64] |= std::uint64_t{1} << v % 64;
  }
  stop->newest[front] = index;
}

RingProbe::LabelIndex RingProbe::newest_on_hop(HopIndex hop) const {
  const LabelIndex i = newest_on_hop_[hop];
  return i < label_count_ && labels_[i].hop == hop && labels_[i].same_hop != kNotRemembered
             ? i
             : kNoLabel;
}

void RingProbe::remember_hop(LabelIndex index) {
  Label& label = labels_[index];
  if (label.same_hop != kNotRemembered) return;
  label.same_hop = newest_on_hop(label.hop);
  newest_on_hop_[label.hop] = index;
}

}  // namespace hccc
