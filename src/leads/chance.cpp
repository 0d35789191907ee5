#include "leads/chance.hpp"

#include <cmath>
#include <numbers>

#include "base/sorting.hpp"

namespace hccc {
namespace {

// The tail is the better half of the scores, within these limits.
constexpr std::size_t kShortestTail = 4;
constexpr std::size_t kLongestTail = 32;
// A few scores tell the rate badly, so they are mixed with this many of a usual tail, in which that
// many bits halve the count.
constexpr double kPriorScores = 16;
constexpr double kUsualHalvingBits = 1.5;
// Without a tail, the score's own estimate serves. It leaves out that a ring has many starts and
// lengths, for which this many bits stand.
constexpr double kUncountedBits = 5;

}  // namespace

ChanceLeads::ChanceLeads(Vector<double> scores, std::uint64_t shuffles, Context& context)
    : scores_(std::move(scores)),
      shuffles_(static_cast<double>(shuffles)),
      tail_(std::min(scores_.size() / 2, kLongestTail)) {
  interruptible_sort(scores_, context, std::greater());
  for (std::size_t i = 0; i < tail_; ++i) excess_ += scores_[i] - scores_[tail_];
  // By the meaning of the score, one bit more at best halves the count.
  excess_ = std::max(excess_, static_cast<double>(tail_) / std::numbers::ln2);
  excess_ += kPriorScores * kUsualHalvingBits / std::numbers::ln2;
}

// Over all shuffles.
double ChanceLeads::count_in_tail(double bits) const {
  if (tail_ < kShortestTail) return std::min(1.0, shuffles_ * std::exp2(kUncountedBits - bits));
  const auto tail = static_cast<double>(tail_);
  return tail *
         std::pow(1 + std::max(bits - scores_[tail_], 0.0) / excess_, -(tail + kPriorScores));
}

double ChanceLeads::as_high(double bits) const {
  const auto seen = std::ranges::upper_bound(scores_, bits, std::greater()) - scores_.begin();
  const double count = std::max(static_cast<double>(seen), count_in_tail(bits));
  return std::round(100 * count / shuffles_) / 100;
}

}  // namespace hccc
