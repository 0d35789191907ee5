#include "leads/returns.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

// Fewer large returns than this may stand out together. So many are a habit of the ledger.
constexpr std::size_t kHabitReturns = 32;

}  // namespace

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

}  // namespace hccc
