// The rule for rows in terms of ranks, and what it allows after part of a ring. README.md defines
// the root hop, the break and the other terms of this folder.
//
// Times are ranked by group first, and no time is near one of another group. So `per` costs a
// search nothing, and rows without a time are rows whose time is their group. Going backward, times
// are negated, so that both directions look the same.
#pragma once

#include <algorithm>
#include <limits>

#include "cycles/plain/free_graph.hpp"
#include "ledger/number_column.hpp"

namespace hccc {

using Time = std::int32_t;

inline Time directed(int direction, Time time) {
  return direction == kForward ? time : -time;
}

// All that the rule needs to know of a path from a root hop. In time order, `early` is the root
// hop's time and `late` the last hop's. In any order they span the times so far. A merged state,
// which stands for several, has the highest `early` and the lowest `late` among them.
struct PathState {
  Time early;
  Time late;
  Rank amount;

  // Apart from the amount, whether it can go on in every way that `other` can.
  bool dominates(const PathState& other) const {
    return early >= other.early && late <= other.late;
  }
};

inline Band hull(Band a, Band b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

enum class Step { kBeforeBreak, kBreak, kAfterBreak };

// The times and amounts that a next hop may have, limits included.
struct HopBounds {
  Time from;
  Time until;
  Band amounts;

  bool is_empty() const { return from > until || amounts.low > amounts.high; }
  // The bounds must not be empty.
  bool admits(Time time, Rank amount) const {
    // Each difference wraps around if the value is too low.
    const auto span = [](Time a, Time b) { return static_cast<Rank>(b) - static_cast<Rank>(a); };
    const bool in_time = span(from, time) <= span(from, until);
    const bool in_amount = amount - amounts.low <= amounts.high - amounts.low;
    return in_time & in_amount;
  }
};

struct HopRule {
  static constexpr Time kEndOfTime = std::numeric_limits<Time>::max();
  static constexpr Band kAnyAmount{0, std::numeric_limits<Rank>::max()};
  // More steps from amount to amount take time to follow, and rule little out.
  static constexpr std::uint32_t kMostSteps = 8;

  bool ordered = false;
  bool strict = false;
  // By rank, the times within the window. Empty if all are.
  Vector<Band> times;
  // By direction and rank, the amounts that may come next. Empty if all may. Going backward, a band
  // can hold a few too many, where a tolerance reaches across zero.
  Vector<Band> amounts[2];
  // About the share of all hops whose amount may follow a given one.
  double amount_share = 1;

  bool amounts_matter() const { return !amounts[kForward].empty(); }
  // About the share of all hops whose amount is in the band.
  double share_of(Band band) const {
    const double width = band.high - band.low + 1.0;
    return amounts_matter() ? std::min(1.0, width / static_cast<double>(amounts[kForward].size()))
                            : 1;
  }
  bool has_break() const { return ordered || amounts_matter(); }

  Time earliest_near(int direction, Time time) const {
    if (times.empty()) return -kEndOfTime;
    return direction == kForward ? static_cast<Time>(times[time].low)
                                 : -static_cast<Time>(times[-time].high);
  }
  Time latest_near(int direction, Time time) const { return -earliest_near(1 - direction, -time); }
  bool may_follow(Rank amount, Rank next) const {
    return !amounts_matter() ||
           (amounts[kForward][amount].low <= next && next <= amounts[kForward][amount].high);
  }

  // Holds the amounts that up to `steps` steps in this direction lead to from those of `band`.
  Band within_steps(int direction, Band band, std::uint32_t steps) const {
    if (!amounts_matter() || steps > kMostSteps) return kAnyAmount;
    for (; steps > 0; --steps) {
      // The outermost finite amounts reach farthest, and each end may be an infinity.
      const Rank inward = band.low < band.high ? 1 : 0;
      for (const Rank rank : {band.low, band.low + inward, band.high - inward, band.high})
        band = hull(band, amounts[direction][rank]);
    }
    return band;
  }

  [[gnu::always_inline]] HopBounds next_bounds(int direction, const PathState& state,
                                               Step step) const {
    const bool is_break = step == Step::kBreak;
    return {ordered && !is_break ? state.late + Time{strict} : earliest_near(direction, state.late),
            ordered && step != Step::kBeforeBreak ? state.early - Time{strict}
                                                  : latest_near(direction, state.early),
            is_break || !amounts_matter() ? kAnyAmount : amounts[direction][state.amount]};
  }

  PathState extended(const PathState& state, Time time, Rank amount) const {
    if (ordered) return {state.early, time, amount};
    // Only a merged state has its times the wrong way round, and keeps them.
    if (state.early > state.late) return {state.early, state.late, amount};
    return {std::min(state.early, time), std::max(state.late, time), amount};
  }

  // Whether a forward and a backward path that end at one vertex make a ring. `at_break` if
  // neither has passed the break.
  bool join(const PathState& forward, const PathState& backward, bool at_break) const {
    if (!at_break && !may_follow(forward.amount, backward.amount)) return false;
    if (ordered && !at_break) return forward.late + Time{strict} <= -backward.late;
    return -backward.late >= earliest_near(kForward, forward.late) &&
           (ordered || forward.early >= earliest_near(kForward, -backward.early));
  }
};

}  // namespace hccc
