#include "cover/search/swap_move.hpp"

#include <algorithm>

namespace hccc {
namespace {

// Cycles are stored end to end without the cover vertex, and this bit marks each one's last vertex.
constexpr VertexId kLastOfCycle = VertexId{1} << 31;
// Stands for what a search takes before its first step.
constexpr std::uint64_t kSearchSetUp = 16;

}  // namespace

// Sets `cycles_` to those of `source` that are all free. The two may be the same array.
void SwapMove::keep_free_cycles(const VertexId* source, std::size_t size) {
  const std::uint8_t* const free = state_->free.data();
  std::size_t kept = 0;
  std::size_t end = 0;
  std::uint8_t all_free = 1;
  cycle_count_ = 0;
  for (std::size_t i = 0; i < size && source[i] != kNoVertex; ++i) {
    const VertexId entry = source[i];
    cycles_[end++] = entry;
    all_free &= free[entry & ~kLastOfCycle];
    if ((entry & kLastOfCycle) == 0) continue;
    cycle_count_ += all_free;
    kept = end = all_free != 0 ? end : kept;
    all_free = 1;
  }
  size_ = kept;
}

void SwapMove::recall(std::size_t slot) {
  slot_ = slot;
  keep_free_cycles(state_->memory(slot), state_->stride);
}

// Stores the newest cycles that fit.
void SwapMove::remember() {
  const std::size_t stride = state_->stride;
  VertexId* const memory = state_->memory(slot_);
  std::size_t start = size_ > stride ? size_ - stride : 0;
  while (start > 0 && (cycles_[start - 1] & kLastOfCycle) == 0) ++start;
  std::copy(cycles_.data() + start, cycles_.data() + size_, memory);
  if (size_ - start < stride) memory[size_ - start] = kNoVertex;
}

void SwapMove::hand_over(VertexId heir) {
  const VertexId v = std::exchange(state_->members[slot_], heir);
  for (VertexId& entry : std::span(cycles_.data(), size_)) {
    if ((entry & ~kLastOfCycle) == heir) entry = v | (entry & kLastOfCycle);
  }
  remember();
}

// False if there is none. A self-loop adds nothing, as nothing can replace its vertex.
bool SwapMove::find_another(VertexId avoid, Random& random, Traces& traces) {
  const std::uint64_t before = search_->work();
  const bool found = search_->find(state_->members[slot_], &found_, {avoid, &random});
  traces.work += search_->work() - before + kSearchSetUp;
  if (!found || found_.size() == 1) return found;
  cycles_.grow_to(size_ + found_.size());
  for (const VertexId u : std::span(found_).subspan(1)) cycles_[size_++] = u;
  cycles_[size_ - 1] |= kLastOfCycle;
  ++cycle_count_;
  return true;
}

// Whether `u` could lately have replaced another member too, so that one swap may free both.
bool SwapMove::is_claimed_twice(VertexId u, Traces& traces) const {
  if (state_->claims.empty()) return false;
  const SwapState::Claim own = state_->claim_of(slot_);
  const SwapState::Claim claim = state_->claims[u];
  if (claim.slot != own.slot && static_cast<std::uint16_t>(own.sweep - claim.sweep) <= 1)
    return true;
  traces.claims.emplace_back(u, own);
  return false;
}

// A random affordable vertex on all known cycles, if possible one that is claimed twice. Failing
// that, one that breaks many for its cost and leaves enough for another. `too_dear` receives a
// random one of those on all known cycles that cost too much.
SwapMove::Choice SwapMove::choose_among_known(double allowance, VertexId& too_dear, Random& random,
                                              Traces& traces) {
  const std::span<const VertexId> entries(cycles_.data(), size_);
  for (const VertexId entry : entries) ++hits_[entry & ~kLastOfCycle];
  Choice choice;
  double best = 0;
  std::uint64_t dear_count = 0;
  for (const VertexId entry : entries) {
    const VertexId u = entry & ~kLastOfCycle;
    const std::uint32_t hits = std::exchange(hits_[u], 0);
    const bool on_all = hits == cycle_count_;
    const double cost = state_->problem.cost(u);
    if (hits == 0 || (choice.on_all && !on_all)) continue;
    const double net = on_all ? cost - state_->credit(u) : cost + state_->cheapest;
    if (net > allowance) {
      if (on_all && std::isfinite(cost) && random.below(++dear_count) == 0) too_dear = u;
      continue;
    }
    // Later vertices are better connected.
    const double merit = hits + (on_all && is_claimed_twice(u, traces) ? 2 : 0) +
                         (state_->claims.empty() ? 0 : 4.0 * u / state_->count);
    const double score =
        (merit + 2 * random.unit()) / (on_all ? std::max(net, state_->cheapest / 4) : cost);
    if (choice.vertex == kNoVertex || score > best || on_all != choice.on_all) {
      best = score;
      choice = {.vertex = u, .on_all = on_all};
    }
  }
  traces.work += size_;
  return choice;
}

SwapMove::Choice SwapMove::choose(double allowance, bool is_first, Random& random, Traces& traces) {
  traces.work += is_first ? state_->stride : size_;
  bool has_learned = cycle_count_ == 0;
  if (has_learned && !find_another(kNoVertex, random, traces)) return {.is_needed = false};
  for (bool may_credit = is_first && state_->gives_credit;; has_learned = true) {
    VertexId too_dear = kNoVertex;
    const Choice choice = choose_among_known(allowance, too_dear, random, traces);
    // One dear vertex may pay by replacing many cheap ones, though no single move shows it.
    if (too_dear != kNoVertex && std::exchange(may_credit, false)) {
      if (find_another(too_dear, random, traces)) continue;
      state_->credits[too_dear] = {
          state_->credit(too_dear) + state_->problem.cost(state_->members[slot_]), state_->sweep};
    }
    if (choice.on_all && find_another(choice.vertex, random, traces)) continue;
    if (is_first && has_learned) remember();
    return choice;
  }
}

}  // namespace hccc
