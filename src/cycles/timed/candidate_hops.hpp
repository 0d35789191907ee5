// From a ledger's rows to the hops that a search needs to see. `rule` may differ from the ledger's
// own, but needs no column that the ledger lacks.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/timed/timeline.hpp"
#include "graph/edge_collector.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// Those of `rows` that could be a hop by themselves, by group and time. The next two take that
// order.
Vector<RowNumber> rows_in_order(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                                CycleRule lengths, Context& context);

// Each group's time is cut into blocks one window long, so a ring lies within two neighbouring
// blocks. A row that is inside no strong component of such a pair is on no ring. Dropping those
// takes linear time, and leaves a graph whose density follows the window rather than the length of
// the history.
void drop_acyclic_rows(const Ledger& ledger, const RowRule& rule, Vector<RowNumber>& rows,
                       VertexId vertex_count, Context& context);

// One for each row, between input vertices.
HopSet ranked_hops(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                   Context& context);

// Of `edge_at(0)` to `edge_at(count - 1)`.
EdgeSet distinct_edges(std::size_t count, const std::function<Edge(std::size_t)>& edge_at,
                       VertexId vertex_count, Context& context);

}  // namespace hccc
