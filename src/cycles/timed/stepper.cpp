#include "cycles/timed/stepper.hpp"

#include <numeric>
#include <tuple>

#include "base/sorting.hpp"

namespace hccc {

bool Stepper::align(std::span<Trail> trails, bool may_merge) {
  budget_->spend(trails.size());
  const Time early = std::ranges::max(trails, {}, &Trail::early).early;
  const Time late = std::ranges::min(trails, {}, &Trail::late).late;
  for (Trail& trail : trails) {
    const Trail merged{early, rule_->ordered ? trail.late : late, trail.amount};
    if (!may_merge && !trail.covers(merged)) return false;
    trail = merged;
  }
  return true;
}

// A hop that is too early for one trail is too early for all later ones. So each hop is looked at
// once, by the earliest trail whose amounts reach it.
void Stepper::match(const Move& move, VertexId v, std::span<const Trail> trails) {
  Gate widest = gate_of(move, trails[0]);
  for (const Trail& trail : trails) {
    budget_->spend(2 * std::bit_width(trails.size()));
    const Gate gate = gate_of(move, trail);
    widest.from = std::min(widest.from, gate.from);
    widest.amounts = hull(widest.amounts, gate.amounts);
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
  best_first_.resize(trails.size());
  std::iota(best_first_.begin(), best_first_.end(), 0);
  interruptible_sort(best_first_, *context_, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(trails[a].late, a) < std::tie(trails[b].late, b);
  });

  next_unmatched_.resize(candidates_.size() + 1);
  std::iota(next_unmatched_.begin(), next_unmatched_.end(), 0);
  const auto unmatched_from = [&](std::uint32_t at) {
    while (next_unmatched_[at] != at)
      at = next_unmatched_[at] = next_unmatched_[next_unmatched_[at]];
    return at;
  };
  matches_.clear();
  for (const std::uint32_t trail : best_first_) {
    budget_->spend(4);
    const Gate gate = gate_of(move, trails[trail]);
    auto at = static_cast<std::uint32_t>(
        std::ranges::lower_bound(candidates_, gate.amounts.low, {}, &Link::amount) -
        candidates_.begin());
    while ((at = unmatched_from(at)) < candidates_.size() &&
           candidates_[at].amount <= gate.amounts.high) {
      budget_->spend(2);
      if (candidates_[at].time >= gate.from) matches_.push_back({trail, candidates_[at]});
      next_unmatched_[at] = at + 1;
    }
  }
}

}  // namespace hccc
