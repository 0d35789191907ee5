// Two rows that stand for one transfer, or for none. Which rows are twins does not depend on their
// order.
#pragma once

#include "ledger/ledger.hpp"

namespace hccc {

// What a statement's row was before it became a transfer.
struct StatementLine {
  CurrencyId currency : 31;
  bool is_incoming : 1;
};

using TimeInDays = std::function<double(double)>;

// The rows that remain once a transfer in two statements counts once, by the sender's row. The two
// have the same ends and the same amount, or else other currencies, and are at most five days
// apart. `in_days` converts a finite time.
Vector<RowNumber> rows_without_repeats(const Ledger& ledger, std::span<const StatementLine> lines,
                                       const TimeInDays& in_days, Context& context);

// The rows that remain without the payments that a later row takes back with a minus, and without
// those later rows. Unset if there are none.
std::optional<Vector<RowNumber>> rows_without_reversals(const Ledger& ledger, Context& context);

}  // namespace hccc
