// What a cycle's rows must have in common to make a ring.
#pragma once

#include <optional>

#include "ledger/decimal.hpp"

namespace hccc {

// How much lower and higher the next amount may be, as shares of this one's size.
struct Tolerance {
  Decimal fall;
  Decimal rise;
};

// Its numbers are finite and not negative.
struct RowRule {
  // Whether rows have times. The next three are unset otherwise.
  bool timed = false;
  bool strict = false;
  bool any_order = false;
  // In the unit of the times.
  std::optional<Decimal> window;
  std::optional<Tolerance> tolerance;
  // Whether all rows of a ring must be in one group.
  bool grouped = false;

  // If not, every cycle is a ring.
  bool restricts() const { return timed || tolerance || grouped; }
};

}  // namespace hccc
