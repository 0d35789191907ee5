// A quick filter for sparse ledgers under time order.
//
// Every ring has a first row, from which its other rows follow in time. So it suffices to follow
// the paths onward from each row, and to keep the rows of those that come back. Each row knows
// where the later rows of its target start, so a step takes no search. With d rows for each account
// in a window, a row has only about d^j / j! such paths of j hops.
//
// Where paths are plentiful, as around a hub, the filter gives up early and drops nothing. What it
// keeps may depend on the threads, so only an exact test may follow it.
#pragma once

#include "cycles/finder.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// `rows` come from rows_in_order, and keep their order. Amounts are ignored.
void drop_rows_without_return(const Ledger& ledger, RowRule rule, Vector<RowNumber>& rows,
                              CycleRule lengths, VertexId vertex_count, Context& context);

}  // namespace hccc
