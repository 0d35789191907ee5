#include "leads/score.hpp"

#include <bit>
#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// A ledger's own steps are mixed with this many of independent rows, so that a few dozen accounts
// do not decide what is usual.
constexpr double kPriorSteps = 1000;
// Of two accounts that pay each other, the first so many rows each way show what is usual.
constexpr std::uint32_t kMostReturnRows = 16;
// Fewer large returns than this may stand out together. So many are a habit of the ledger.
constexpr std::size_t kHabitReturns = 32;

// The times or the amounts of a ring, as the share of each step. The i-th leads to the i-th hop.
class RingSteps {
 public:
  void add(const StepShares& shares, RankRange from, RankRange to) {
    const double share = shares.within(rank_distance(from, to));
    shares_[count_] = share;
    is_back_[count_++] = goes_back(from, to);
    back_steps_ += goes_back(from, to) ? 1 : 0;
    sum_ += share;
    second_widest_ = std::max(second_widest_, std::min(widest_, share));
    widest_ = std::max(widest_, share);
  }

  // These leave out the step that is free.
  double widest(std::uint32_t free) const {
    return shares_[free] == widest_ ? second_widest_ : widest_;
  }
  double sum(std::uint32_t free) const { return sum_ - shares_[free]; }
  // The directions that a step may take.
  double ways(std::uint32_t free) const { return back_steps_ > (is_back_[free] ? 1 : 0) ? 2 : 1; }

 private:
  std::array<double, kLongestLead> shares_;
  std::array<bool, kLongestLead> is_back_;
  std::uint32_t count_ = 0;
  int back_steps_ = 0;
  double sum_ = 0;
  double widest_ = 0;
  double second_widest_ = 0;
};

}  // namespace

StepShares::StepShares(const HopTable& table, const Walks& walks, RankRange HopValues::*column,
                       Context& context) {
  Meter meter(context);
  // By direction, and by the first power of two that is not below the distance.
  std::array<std::array<double, 33>, 2> counts{};
  for (const HopStep step : walks.open_steps) {
    const RankRange from = table.hops[step.from].values.*column;
    const RankRange to = table.hops[step.to].values.*column;
    ++counts[goes_back(from, to) ? 1 : 0][std::bit_width(rank_distance(from, to) - 1)];
    meter.add(8);
  }
  const double all = walks.step_weight * static_cast<double>(walks.open_steps.size()) + kPriorSteps;
  double onward = 0;
  double back = 0;
  for (std::size_t power = 0; power < at_power_.size(); ++power) {
    onward += counts[0][power];
    back += counts[1][power];
    const double independent = std::exp2(power) / std::max(table.size(), 1U);
    const double own = walks.step_weight * std::max(onward, back);
    at_power_[power] = std::max(independent, (own + kPriorSteps * independent) / all);
  }
}

double StepShares::within(std::uint32_t distance) const {
  const auto power = static_cast<std::size_t>(std::bit_width(distance)) - 1;
  const double beyond = static_cast<double>(distance) / std::bit_floor(distance) - 1;
  return at_power_[power] + beyond * (at_power_[power + 1] - at_power_[power]);
}

Returns::Returns(Vector<Return> returns, Context& context) {
  Meter meter(context);
  chances_.reserve(returns.size());
  for (const Return& one : returns) {
    chances_.push_back(one.chance);
    meter.add(1);
  }
  interruptible_sort(chances_, context);
  inverses_from_.resize(size() + 1);
  for (std::size_t i = size(); i-- > 0;) {
    inverses_from_[i] = inverses_from_[i + 1] + 1 / chances_[i];
    meter.add(1);
  }
  if (size() < kHabitReturns) return;
  std::partial_sort(returns.begin(), returns.begin() + kHabitReturns, returns.end(),
                    [&](const Return& a, const Return& b) {
                      meter.add(1);
                      return a.sized_chance < b.sized_chance;
                    });
  excess_ = std::max(1.0, kHabitReturns / as_rare(returns[kHabitReturns - 1].sized_chance));
}

double Returns::as_rare(double sized_chance) const {
  const std::size_t tighter = std::ranges::upper_bound(chances_, sized_chance) - chances_.begin();
  return excess_ * (static_cast<double>(tighter) + sized_chance * inverses_from_[tighter]);
}

RingScorer::RingScorer(const HopTable& table, const Walks& walks, Context& context)
    : table_(&table),
      times_(table, walks, &HopValues::time, context),
      amounts_(table, walks, &HopValues::amount, context) {
  double factorial = 1;
  for (std::uint32_t length = 2; length <= kLongestLead; ++length) {
    closings_[length] = std::log2(std::max(1.0, walks.closings[std::min(length, Walks::kLong)]));
    factorial *= length - 1;
    simplex_root_[length] = std::pow(factorial, -1.0 / (length - 1));
  }
  returns_ = Returns(best_returns(walks, context), context);
}

Vector<Return> RingScorer::best_returns(const Walks& walks, Context& context) const {
  Meter meter(context);
  const auto end_of = [&](HopNumber first) {
    return first + std::min(table_->hops[first].pair_rows, kMostReturnRows);
  };
  Vector<Return> returns;
  for (const HopStep pair : walks.two_way_pairs) {
    Return best{HUGE_VAL, HUGE_VAL};
    std::array<HopNumber, 2> ring{};
    for (ring[0] = pair.from; ring[0] < end_of(pair.from); ++ring[0]) {
      for (ring[1] = pair.to; ring[1] < end_of(pair.to); ++ring[1]) {
        meter.add(32);
        const std::optional<Tightness> tight = tightness(ring);
        if (!tight) continue;
        const Return one = return_of(ring, *tight);
        best = {std::min(best.chance, one.chance), std::min(best.sized_chance, one.sized_chance)};
      }
    }
    if (best.chance < HUGE_VAL) returns.push_back(best);
  }
  return returns;
}

Return RingScorer::return_of(std::span<const HopNumber> ring, const Tightness& tight) const {
  const RankedHop& there = table_->hops[ring[0]];
  const RankedHop& back = table_->hops[ring[1]];
  const double chance = tight.chance() * there.pair_rows * back.pair_rows;
  return {chance, chance * std::max(table_->size_share(there.values.amount),
                                    table_->size_share(back.values.amount))};
}

// Two accounts, whose tightest ring has `best_chance`, are no precedent for themselves. But a
// ledger with no other may still have the odd refund, so one of a usual size never stands out.
double RingScorer::bits_among_returns(const Return& ring, double best_chance) const {
  const double size = ring.sized_chance / ring.chance;
  const double own = std::min(1.0, ring.sized_chance / best_chance);
  return -std::log2(std::max(returns_.as_rare(ring.sized_chance) - own, 0.0) + size * size);
}

double RingScorer::bits_of_next_return(std::span<const HopNumber> ring,
                                       std::span<const HopNumber> best) const {
  const std::optional<Tightness> tight = tightness(ring);
  const std::optional<Tightness> tightest = tightness(best);
  if (!tight || !tightest) return 0;
  return bits_among_returns(return_of(ring, *tight), return_of(best, *tightest).chance) +
         std::log2(std::max<std::size_t>(returns_.size(), 1));
}

std::optional<Tightness> RingScorer::tightness(std::span<const HopNumber> ring) const {
  const auto length = static_cast<std::uint32_t>(ring.size());
  const LeadRule& rule = table_->rule;
  RingSteps times;
  RingSteps amounts;
  std::optional<std::uint32_t> only_start;
  const HopValues* before = &table_->hops[ring.back()].values;
  RankRange earliest = before->time;
  RankRange latest = before->time;
  for (std::uint32_t i = 0; i < length; ++i) {
    const RankedHop& hop = table_->hops[ring[i]];
    if (!rule.may_follow(*before, hop.values)) {
      if (only_start) return std::nullopt;
      only_start = i;
    }
    times.add(times_, before->time, hop.values.time);
    amounts.add(amounts_, before->amount, hop.values.amount);
    earliest = std::min(earliest, hop.values.time);
    latest = std::max(latest, hop.values.time);
    before = &hop.values;
  }
  if (!rule.in_one_window(earliest, latest)) return std::nullopt;

  Tightness best{HUGE_VAL, 1, 0};
  for (std::uint32_t start = 0; start < length; ++start) {
    if (only_start.value_or(start) != start) continue;
    const double pace = std::min(times.widest(start), times.sum(start) * simplex_root_[length]);
    const Tightness tight{std::min(1.0, times.ways(start) * pace),
                          std::min(1.0, amounts.ways(start) * amounts.widest(start)), start};
    if (tight.chance() < best.chance()) best = tight;
  }
  return best;
}

std::optional<RingScore> RingScorer::score(std::span<const HopNumber> ring) const {
  const std::optional<Tightness> tight = tightness(ring);
  if (!tight) return std::nullopt;
  double payee_choices = 0;
  double row_choices = 1;
  for (const HopNumber hop : ring) {
    payee_choices += table_->choices[table_->hops[hop].source];
    row_choices *= table_->hops[hop].pair_rows;
  }
  const double choices = closings_[ring.size()] + payee_choices + std::log2(row_choices);
  double bits = -choices - static_cast<double>(ring.size() - 1) * std::log2(tight->chance());
  if (ring.size() == 2) {
    const Return own = return_of(ring, *tight);
    bits = std::min(bits, bits_among_returns(own, own.chance));
  }
  return RingScore{bits, tight->first};
}

}  // namespace hccc
