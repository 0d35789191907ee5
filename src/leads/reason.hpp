// What a person is told about a lead. Each function takes the ring's rows from its first hop.
#pragma once

#include "ledger/ledger.hpp"

namespace hccc {

// Dates are seconds too, but have no time of day.
enum class TimeScale { kSeconds, kDates, kUnknown };

// The amount of the hop that is smallest by size. Unset if that of any hop is unknown.
std::optional<Decimal> smallest_amount(const Ledger& ledger, std::span<const RowNumber> rows);

// As in "8 hops in 3 days, in order; no amount differs from the one before by more than 8%". Both
// figures are rounded up, so the sentence is true. It holds no text of the ledger.
std::string describe_lead(const Ledger& ledger, std::span<const RowNumber> rows, TimeScale scale);

}  // namespace hccc
