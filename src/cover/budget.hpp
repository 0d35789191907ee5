// How much a search may spend: work, which repeats from run to run, and time, which does not.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>

#include "base/context.hpp"

namespace hccc {

using Deadline = std::optional<Clock::time_point>;

inline constexpr std::uint64_t kNoWorkLimit = std::numeric_limits<std::uint64_t>::max();

inline bool has_passed(Deadline deadline) {
  return deadline && Clock::now() >= *deadline;
}

// The moment at which this share of the time that is left has gone by.
inline Deadline share_of(Deadline deadline, double share) {
  const Clock::time_point now = Clock::now();
  if (!deadline || *deadline <= now) return deadline;
  return now + std::chrono::duration_cast<Clock::duration>((*deadline - now) * share);
}

// A Meter with limits. Spending polls for a cancel, and never throws for any other reason: loops
// ask `spent` where they can stop.
class Budget {
 public:
  Budget(std::uint64_t work, Deadline deadline, Context& context)
      : context_(&context), meter_(context), limit_(work), deadline_(deadline) {
    read_clock();
  }

  void spend(std::uint64_t work) {
    meter_.add(work);
    if (meter_.total() >= next_reading_) [[unlikely]]
      read_clock();
  }
  // From 0 to 1, by work or by time, whichever is further on.
  double progress() const {
    const double by_work =
        meter_.total() >= limit_ ? 1 : static_cast<double>(used()) / static_cast<double>(limit_);
    return std::max(by_work, time_share_);
  }
  bool spent() const { return meter_.total() >= limit_ || time_share_ >= 1; }
  std::uint64_t used() const { return meter_.total(); }
  // A budget of this share of what is left. The caller spends here what was used of it.
  Budget part(double share, std::uint64_t most = kNoWorkLimit) const {
    const auto left = static_cast<double>(spent() ? 0 : limit_ - used());
    return {
        limit_ == kNoWorkLimit ? most : std::min(most, static_cast<std::uint64_t>(left * share)),
        share_of(deadline_, share), *context_};
  }
  Context& context() const { return *context_; }

 private:
  void read_clock() {
    next_reading_ = meter_.total() + (1 << 14);
    if (!deadline_) return;
    const Clock::time_point now = Clock::now();
    time_share_ =
        now >= *deadline_ ? 1 : std::chrono::duration<double>(now - start_) / (*deadline_ - start_);
  }

  Context* context_;
  Meter meter_;
  std::uint64_t limit_;
  Deadline deadline_;
  Clock::time_point start_ = Clock::now();
  std::uint64_t next_reading_ = 0;
  double time_share_ = 0;
};

}  // namespace hccc
