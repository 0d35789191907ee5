#include "cycles/timed/stepper.hpp"

#include <numeric>
#include <tuple>

#include "base/sorting.hpp"

namespace hccc {

bool Stepper::align(std::span<PathState> states, bool may_merge) {
  budget_->spend(states.size());
  const Time early = std::ranges::max(states, {}, &PathState::early).early;
  const Time late = std::ranges::min(states, {}, &PathState::late).late;
  for (PathState& state : states) {
    const PathState merged{early, rule_->ordered ? state.late : late, state.amount};
    if (!may_merge && !state.dominates(merged)) return false;
    state = merged;
  }
  return true;
}

// A hop that is too early for one state is too early for all later ones. So each hop is looked at
// once, by the earliest state whose amounts reach it.
void Stepper::match(const Move& move, VertexId v, std::span<const PathState> states) {
  HopBounds widest = bounds_of(move, states[0]);
  for (const PathState& state : states) {
    budget_->spend(2 * std::bit_width(states.size()));
    const HopBounds bounds = bounds_of(move, state);
    widest.from = std::min(widest.from, bounds.from);
    widest.amounts = hull(widest.amounts, bounds.amounts);
  }
  candidates_.clear();
  scan(move, v, widest, 0, kWantsAny, [&](const Link& link) {
    candidates_.push_back(link);
    budget_->spend(std::bit_width(candidates_.size()));
    return false;
  });
  interruptible_sort(candidates_, *context_, [](const Link& a, const Link& b) {
    return std::tie(a.amount, a.hop) < std::tie(b.amount, b.hop);
  });
  best_first_.resize(states.size());
  std::iota(best_first_.begin(), best_first_.end(), 0);
  interruptible_sort(best_first_, *context_, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(states[a].late, a) < std::tie(states[b].late, b);
  });

  next_unmatched_.resize(candidates_.size() + 1);
  std::iota(next_unmatched_.begin(), next_unmatched_.end(), 0);
  const auto unmatched_from = [&](std::uint32_t at) {
    while (next_unmatched_[at] != at)
      at = next_unmatched_[at] = next_unmatched_[next_unmatched_[at]];
    return at;
  };
  matches_.clear();
  for (const std::uint32_t state : best_first_) {
    budget_->spend(4);
    const HopBounds bounds = bounds_of(move, states[state]);
    auto at = static_cast<std::uint32_t>(
        std::ranges::lower_bound(candidates_, bounds.amounts.low, {}, &Link::amount) -
        candidates_.begin());
    while ((at = unmatched_from(at)) < candidates_.size() &&
           candidates_[at].amount <= bounds.amounts.high) {
      budget_->spend(2);
      if (candidates_[at].time >= bounds.from) matches_.push_back({state, candidates_[at]});
      next_unmatched_[at] = at + 1;
    }
  }
}

}  // namespace hccc
