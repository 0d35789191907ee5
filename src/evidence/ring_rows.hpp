// Which rows are ring rows: a hop of some ring. Each takes one existence test at most, and a ring
// that is found answers for all its rows, so the cost does not grow with the number of rings. The
// result is exact, and does not depend on threads.
#pragma once

#include "cycles/finder.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// The rows to search, and the lengths of ring that count.
struct RowSearch {
  const Ledger& ledger;
  const IdSpace& ids;
  CycleRule lengths;
};

// The ring rows, ascending: of the whole ledger under its own rule, or of ascending `rows` alone
// under `rule`. `proven` are some of the result, which then need no test.
Vector<RowNumber> ring_rows(const RowSearch& search, Context& context);
Vector<RowNumber> ring_rows(const RowSearch& search, const RowRule& rule, Vector<RowNumber> rows,
                            Context& context, std::span<const RowNumber> proven = {});

// The same, and some other rows between vertices on rings. So the senders are the same, but one
// ring settles a vertex, however many rows it has. The senders of `proven` need no test.
Vector<RowNumber> rows_between_ring_vertices(const RowSearch& search, const RowRule& rule,
                                             Vector<RowNumber> rows, Context& context,
                                             std::span<const RowNumber> proven);

// The rows of a shortest ring that starts with `row` and holds no vertex of `ignored`, or none.
Vector<RowNumber> shortest_ring_with(const RowSearch& search, RowNumber row,
                                     std::span<const VertexId> ignored, Context& context);

}  // namespace hccc
