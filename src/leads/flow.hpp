// What went all the way round, exactly.
#pragma once

#include "evidence/results.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// The maximum flow through the rows of one lap, from `origin` back to it, with the amounts' sizes
// as capacities and their sign. For a bare ring, that is the amount that is smallest by size. Unset
// if an amount is unknown, or they are in several currencies. With branches, all must be finite.
std::optional<Decimal> amount_of_lap(const Ledger& ledger, std::span<const RowNumber> rows,
                                     VertexId origin, Meter& meter);

struct CurrencySum {
  CurrencyId currency;
  Decimal amount;
};

// Over the laps that have an amount, by currency.
Vector<CurrencySum> sums_of_laps(const Ledger& ledger, std::span<const Lap> laps, Meter& meter);

}  // namespace hccc
