// A number of cycles that was found by sampling.
#pragma once

#include <cmath>
#include <cstdint>

#include "base/memory.hpp"

namespace hccc {

// What a bigint holds, less room to keep such counts apart.
inline constexpr double kMostCycles = 9.2e18;

struct Estimate {
  double cycles = 0;
  // The standard error as a share of `cycles`. Infinite if the sample was not finished.
  double error = HUGE_VAL;
  // Whether the sample held everything.
  bool exact = false;
};

// Sums the weights of the cycles in a sample. Those that stem from one random draw succeed or fail
// together, so the variance comes from the sums of these lineages.
class Lineages {
 public:
  static constexpr std::uint32_t kCertain = 0;

  void clear() { sums_.assign(1, 0); }
  // That of a path which was drawn from one of this lineage.
  std::uint32_t after_draw(std::uint32_t parent) {
    if (parent != kCertain) return parent;
    sums_.push_back(0);
    return static_cast<std::uint32_t>(sums_.size() - 1);
  }
  void add(std::uint32_t lineage, double weight) { sums_[lineage] += weight; }

  double variance() const {
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 1; i < sums_.size(); ++i) {
      sum += sums_[i];
      squares += sums_[i] * sums_[i];
    }
    // The draws are spread evenly, so it is their differences that count.
    return squares - sum * sum / static_cast<double>(sums_.size());
  }

 private:
  Vector<double> sums_{0};
};

// `unseen` is what one more cycle would weigh, and 0 if nothing was left out. It keeps a sample
// that has hit too few cycles from looking sure.
inline Estimate estimate_of(double cycles, double variance, double unseen) {
  if (unseen == 0) return {cycles, 0, true};
  if (cycles > 4 * kMostCycles) return {cycles, 0};
  return {cycles, cycles > 0 ? std::sqrt(variance + unseen * unseen) / cycles : HUGE_VAL};
}

}  // namespace hccc
