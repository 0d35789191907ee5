// Asks the engine about rows of a pool, and answers in the pool's numbers.
#pragma once

#include "postgres/finders/row_finder.hpp"
#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

// The search that hccc_closes and hccc_guard share.
// It gives the pool's rows of a shortest ring that starts with the new row and holds none of the
// `ignored` ids. Empty if there is none. The pool must have no rows yet. Which ring it is does not
// depend on the table's indexes or on the order of its rows.
Vector<RowNumber> closing_ring(RowView new_row, const StringList& ignored, RowFinder& finder,
                               RowPool& pool, SqlCall& call);

// A shortest ring among the rows that starts with the first. Empty if there is none.
Vector<RowNumber> ring_of_first_row(Vector<RowNumber> rows, const RowPool& pool,
                                    const Analysis& analysis, Context& context);
// Those of the rows that are on a ring among them, in their order. `host` gets no notice.
Vector<RowNumber> rows_on_rings(Vector<RowNumber> rows, const RowPool& pool, Analysis analysis,
                                Host host);
// The pool's vertices for the ids of a tracked cover.
Vector<VertexId> ignored_vertices(const StringList& ignored, RowPool& pool);

}  // namespace hccc::pg
