// Which attempts to make, and which frontier to grow. bidirectional_steps.cpp grows it.
#include "cycles/timed/bidirectional_search.hpp"

namespace hccc {
namespace {

constexpr std::size_t kFirstWidth = 8;
// A failure that costs less is not worth sparing the next root hop.
constexpr std::uint64_t kCheapFailure = 512;
// The factors by which a group of root hops grows.
constexpr std::uint32_t kFirstLeap = 4;
constexpr std::uint32_t kLongestLeap = 1 << 12;

}  // namespace

BidirectionalSearch::BidirectionalSearch(const Timeline& timeline, WorkBudget& budget,
                                         Context& context)
    : timeline_(&timeline),
      rule_(&timeline.rule()),
      budget_(&budget),
      context_(&context),
      stepper_(timeline, budget, context),
      place_(resident_buffer<std::uint32_t>(timeline.vertex_count(), context)),
      newest_on_hop_(
          resident_buffer<LabelIndex>(rule_->amounts_matter() ? timeline.size() : 0, context)) {}

BidirectionalSearch::Outcome BidirectionalSearch::find(const RingScope& scope,
                                                       IndexRange& root_hops) {
  scope_ = scope;
  origin_ = {scope.path.back(), scope.path.front()};
  std::uint32_t group = 1;
  // Where a larger group does not help, one is tried ever more rarely. It is also ever larger,
  // since the hops of a group may share little until there are many.
  std::uint32_t leap = kFirstLeap;
  std::uint32_t turns_due = 0;
  std::uint32_t leapt_from = 0;  // 0 unless the group has just grown
  std::uint64_t single_cost = 0;
  while (!root_hops.empty()) {
    group = std::min(group, root_hops.size());
    const std::uint64_t before = budget_->total();
    if (group > 1) {
      const bool met = widen({root_hops.begin, root_hops.begin + group}, true);
      if (!met) root_hops.begin += group;
      if (met || budget_->total() - before > group * single_cost) {
        if (leapt_from != 0) leap = std::min(2 * leap, kLongestLeap);
        group = std::max(std::min(group / 4, leapt_from != 0 ? leapt_from : group), 1U);
        leapt_from = 0;
        turns_due = leap * leap / 4;
        continue;
      }
      if (leapt_from != 0) leap = kFirstLeap;
    } else {
      const Outcome outcome = settle(root_hops.begin);
      if (outcome != Outcome::kNone) return outcome;
      ++root_hops.begin;
      single_cost = budget_->total() - before;
    }
    if (turns_due > 0) --turns_due;
    leapt_from = turns_due == 0 && single_cost > kCheapFailure ? group : 0;
    if (leapt_from != 0) group = std::min(group, (1U << 30) / leap) * leap;
  }
  return Outcome::kNone;
}

BidirectionalSearch::Outcome BidirectionalSearch::settle(HopIndex root_hop) {
  for (const bool may_merge : {true, false}) {
    if (!widen({root_hop, root_hop + 1}, may_merge)) return Outcome::kNone;
    trace();
    if (timeline_->start_of(hops_)) return traced_a_ring() ? Outcome::kRing : Outcome::kUndecided;
  }
  return Outcome::kUndecided;
}

bool BidirectionalSearch::widen(IndexRange root_hops, bool may_merge) {
  if (rule_->amounts_matter()) {
    const Band amounts = timeline_->amounts_of(root_hops);
    for (std::vector<Band>& bands : root_amounts_) bands.assign(1, amounts);
  }
  bool tried_bypass = scope_.path.size() > 2 || scope_.lengths.hop_limit <= 3;
  for (std::size_t width = kFirstWidth;; width *= 8) {
    if (begin(root_hops, {width, may_merge}) || meet_in_the_middle()) return true;
    const Stepper::Cut cut = stepper_.widest_cut();
    if (cut.size == 0) return false;
    const Visit* hub = visit_of(cut.vertex);
    const auto has_reached = [&](int direction) {
      return hub->newest[direction] != kNoLabel || hub->newest[direction + kPastBreak] != kNoLabel;
    };
    if (tried_bypass || hub == nullptr || !has_reached(kForward) || !has_reached(kBackward))
      continue;
    tried_bypass = true;
    if (begin(root_hops, {std::max(width, cut.size / 64), may_merge, cut.vertex})) return true;
    if (const std::optional<bool> met = bypass_hub(cut.size)) return *met;
  }
}

// Starts both directions, and takes the forward one along the path.
bool BidirectionalSearch::begin(IndexRange root_hops, Attempt attempt) {
  budget_->spend(64);
  attempt_ = attempt;
  stepper_.set_width(attempt.width);
  label_count_ = 0;
  visits_.clear();
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId v : reached_[direction])
      reached_filter_[direction][v % kFilterBits / 64] = 0;
    reached_[direction].clear();
    const auto nth = [&](std::uint32_t i) {
      return direction == kForward ? root_hops.begin + i : root_hops.end - 1 - i;
    };
    const auto time_of = [&](HopIndex hop) { return directed(direction, (*timeline_)[hop].time); };
    const VertexId start = scope_.path[direction == kForward ? 1 : 0];
    const LabelIndex first = label_count_;
    is_crowded_ = false;
    // Without amounts, the earliest root hop's state dominates the others'.
    for (std::uint32_t i = 0; i < (rule_->amounts_matter() ? root_hops.size() : 1); ++i) {
      const PathState state{time_of(nth(root_hops.size() - 1)),
                            time_of(nth(rule_->ordered ? i : 0)), (*timeline_)[nth(i)].amount};
      keep_label(kNoLabel, {start, state.late, state.amount, nth(i)}, state, direction,
                 visit_of(start));
    }
    levels_[direction].assign(1, {{first, label_count_}, is_crowded_});
    levels_[direction + kPastBreak].assign(1, {});
  }
  const std::size_t length = scope_.path.size();
  for (std::size_t i = 2; i < length + (length == scope_.lengths.hop_limit ? 1 : 0); ++i) {
    const std::span<const VertexId> next = scope_.path.subspan(i % length, 1);
    if (rule_->has_break() && grow(kForward + kPastBreak, i < length, next)) return true;
    if (grow(kForward, i < length, next)) return true;
    if (is_exhausted(outer(kForward))) break;
  }
  return false;
}

// For a ring with f hops after its root hop and b before it up to the break: if both are within the
// frontiers before the break, those meet. If f is beyond the forward one, that frontier meets the
// backward direction as a whole, and likewise for b. Each pair's last step keeps nothing.
bool BidirectionalSearch::meet_in_the_middle() {
  if (scope_.path.size() == scope_.lengths.hop_limit) return false;
  const std::uint32_t most_kept = scope_.lengths.hop_limit - 2;
  const int pairs = rule_->has_break() ? 2 : 1;
  const auto is_over = [&](int near) {
    return is_exhausted(near) || is_exhausted(outer(1 - near));
  };
  const auto span = [&](int near) { return depth(near) + depth(outer(1 - near)); };
  const auto cheaper = [&](int near) {
    const int far = outer(1 - near);
    return cost_of_growing(near) <= cost_of_growing(far) ? near : far;
  };
  for (;;) {
    int pair = -1;
    for (int near = 0; near < pairs; ++near) {
      if (is_over(near) || span(near) >= most_kept) continue;
      if (pair < 0 || span(near) < span(pair)) pair = near;
    }
    if (pair < 0) break;
    const int frontier = cheaper(pair);
    // The frontier before the break is never behind the one after it.
    const int unbroken = frontier % kPastBreak;
    if (frontier != unbroken && depth(unbroken) == depth(frontier) && grow(unbroken, true))
      return true;
    if (grow(frontier, true)) return true;
  }
  for (int near = 0; near < pairs; ++near) {
    if (!is_over(near) && span(near) == most_kept && grow(cheaper(near), false)) return true;
  }
  return false;
}

// A ring through the hub needs each direction to reach it, from as far away as it may be. The
// last step of each only looks for a meeting, so it does not pay for the other hubs on its way.
std::optional<bool> BidirectionalSearch::bypass_hub(std::uint64_t most_work) {
  const std::uint64_t before = budget_->total();
  if (attempt_.hub == origin_[kForward] || attempt_.hub == origin_[kBackward]) return std::nullopt;
  const auto grow_both = [&](int direction, bool keep) {
    return (rule_->has_break() && grow(direction + kPastBreak, keep)) || grow(direction, keep);
  };
  for (const int direction : {kForward, kBackward}) {
    while (depth(direction) < scope_.lengths.hop_limit - 3 && !is_exhausted(outer(direction))) {
      if (grow_both(direction, true)) return true;
      if (budget_->total() - before > most_work) return std::nullopt;
    }
  }
  if (grow_both(kForward, false) || grow_both(kBackward, false)) return true;
  return stepper_.widest_cut().size == 0 ? std::optional(false) : std::nullopt;
}

void BidirectionalSearch::trace() {
  const Label& met = labels_[meeting_.label];
  const bool met_backward = met.frontier % kPastBreak == kBackward;
  const LabelIndex ahead = met_backward ? meeting_.parent : meeting_.label;
  const LabelIndex behind = met_backward ? meeting_.label : meeting_.parent;
  vertices_.clear();
  hops_.clear();
  for (LabelIndex i = ahead; i != kNoLabel; i = labels_[i].parent) {
    vertices_.push_back(labels_[i].vertex);
    hops_.push_back(labels_[i].hop);
  }
  vertices_.push_back(scope_.path.front());
  std::ranges::reverse(vertices_);
  std::ranges::reverse(hops_);
  hops_.push_back(meeting_.link.hop);
  for (LabelIndex i = behind; labels_[i].parent != kNoLabel; i = labels_[i].parent) {
    vertices_.push_back(labels_[i].vertex);
    hops_.push_back(labels_[i].hop);
  }
  budget_->spend(4 * hops_.size());
}

// Ends the attempt, since it borrows `place_` to look for a repeated vertex.
bool BidirectionalSearch::traced_a_ring() {
  for (std::uint32_t i = 0; i < vertices_.size(); ++i) {
    std::uint32_t& place = place_[vertices_[i]];
    if (place < i && vertices_[place] == vertices_[i]) return false;
    place = i;
  }
  return true;
}

}  // namespace hccc
