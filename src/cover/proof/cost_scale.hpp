// The arithmetic of lower bounds.
//
// Most costs are whole multiples of one unit, such as 1 or 0.01. Counted in that unit, sums are
// exact and a bound can be rounded up to the next whole number. Other costs stay as they are, sums
// are rounded down, and a bound counts as met when it is within a tiny share of the cost.
#pragma once

#include <cmath>
#include <limits>

#include "cover/problem.hpp"

namespace hccc {

struct Rounding {
  bool whole = true;

  // The best bound that follows from `bound`, even if that was rounded to a double on the way.
  double tighten(long double bound) const {
    return static_cast<double>(whole ? std::ceil(bound) : bound * (1 - 0x1p-51));
  }
  // Never above the true sum of two numbers that are not negative.
  long double add(long double a, long double b) const {
    return whole ? a + b : (a + b) * (1 - std::numeric_limits<long double>::epsilon());
  }
  // Parts of a problem use a finer tolerance than the whole, so that their errors cannot add up to
  // a miss.
  bool meets_part(double bound, double cost) const { return bound >= lowered(cost, 1e-12); }
  bool meets(double bound, double cost) const { return bound >= lowered(cost, 1e-11); }

 private:
  double lowered(double cost, double share) const { return whole ? cost : cost * (1 - share); }
};

class CostScale {
 public:
  // `ceiling` is the cost of some cover.
  CostScale(const Problem& problem, double ceiling, Context& context);

  // Infinite for a vertex that no best cover can hold.
  double units(VertexId v) const {
    const double cost = problem_->cost(v);
    if (cost > ceiling_) return HUGE_VAL;
    return power_of_ten_ == 1 ? cost / unit_ : std::round(cost * power_of_ten_) / unit_;
  }
  double units(std::span<const VertexId> vertices) const;
  // Rounding to nearest keeps order, so a bound stays at or below the rounded cost of every cover.
  double to_cost(double units) const { return units * unit_ / power_of_ten_; }
  Rounding rounding() const { return rounding_; }

 private:
  bool find_unit(double power_of_ten, Meter& meter);

  const Problem* problem_;
  double ceiling_;
  double power_of_ten_ = 1;
  double unit_ = 1;
  Rounding rounding_;
};

// What a cover is said to cost. Where there is a unit it is the nearest double to the exact sum, as
// each bound is, so 0.1 and 0.7 make 0.8 and no bound can pass it by a rounding step.
double stated_cost(const Problem& problem, std::span<const VertexId> cover, Context& context);

}  // namespace hccc
