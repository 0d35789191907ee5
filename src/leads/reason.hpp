// What a person is told about a lead.
#pragma once

#include "evidence/results.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// Dates are seconds too, but have no time of day.
enum class TimeScale { kSeconds, kDates, kUnknown };

// As in "8 hops in 3 days, in order; no amount differs from the one before by more than 8%", for
// the best ring. The span is rounded, and the percentage rounded up. The laps and their rows
// follow, if there are more. The names of currencies are the only text of the ledger in it.
std::string describe_lead(const Ledger& ledger, const Lead& lead, TimeScale scale, Meter& meter);

}  // namespace hccc
