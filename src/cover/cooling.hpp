// The temperature of an annealing run, and what it lets a move cost.
#pragma once

#include <bit>

#include "base/random.hpp"

namespace hccc {

// Temperatures are relative to the cost of the vertex that leaves the cover, so costs of any scale
// need no tuning. At temperature t, a move that doubles the cost passes once in 2^(1/t) tries.
struct Cooling {
  double hot = 0;
  double cold = 0;
  // Whether a run takes only as many sweeps as its gain has earned, and not all of its budget.
  bool is_thrifty = false;

  // 1/t rises evenly, which spends equally long at each order of magnitude of acceptance.
  double at(double progress) const {
    return hot == 0 ? 0 : 1 / ((1 - progress) / hot + progress / cold);
  }
};

// The most that the vertices which replace one of this cost may cost together. The logarithm is
// piecewise linear: that is fast, and the same on every machine.
inline double draw_allowance(double cost, double temperature, Random& random) {
  const auto bits = std::bit_cast<std::int64_t>(random.unit() + 0x1p-54);
  const double minus_log2 = static_cast<double>(std::bit_cast<std::int64_t>(1.0) - bits) * 0x1p-52;
  return cost * (1 + temperature * minus_log2);
}

}  // namespace hccc
