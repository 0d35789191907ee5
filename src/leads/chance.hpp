// How many leads chance makes with some score, from the leads of a few shuffles.
//
// Those can only count down to one in all of them. Above the best few, the scores are taken to thin
// out exponentially, at the rate that these few show. The formula allows for the error of that
// rate.
#pragma once

#include "base/context.hpp"

namespace hccc {

class ChanceLeads {
 public:
  // `scores` has the bits of every lead of every shuffle.
  ChanceLeads(Vector<double> scores, std::uint64_t shuffles, Context& context);

  // For one ledger, rounded to two decimals. It never rises with `bits`.
  double as_high(double bits) const;

 private:
  double count_in_tail(double bits) const;

  // Falling.
  Vector<double> scores_;
  double shuffles_;
  // How many of them make the tail, and by how much they and the prior ones exceed the next in all.
  std::size_t tail_;
  double excess_ = 0;
};

}  // namespace hccc
