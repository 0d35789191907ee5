// Times such as 20260331 are numbers to a host, but the gaps between them are not: 20260101 comes
// one day after 20251231.
#pragma once

#include "api/options.hpp"
#include "columns/measure_columns.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

struct DatedLedger {
  // The same rows under the same numbers, with their times in seconds.
  Ledger ledger;
  ValueKind time_kind;
};

// Unset unless all known times spell dates. A window is in the column's own unit, so with one they
// stay numbers.
std::optional<DatedLedger> with_digits_as_dates(const Ledger& ledger, ValueKind time_kind,
                                                const Options& options, Context& context);

}  // namespace hccc
