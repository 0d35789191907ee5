// The search that hccc_closes and hccc_guard share.
#pragma once

#include "postgres/finders/row_finder.hpp"
#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

// The pool's rows of a shortest ring that starts with the new row and holds none of the `ignored`
// ids. Empty if there is none. The pool must have no rows yet. Which ring it is does not depend on
// the table's indexes or on the order of its rows.
Vector<RowNumber> closing_ring(RowView new_row, const StringList& ignored, RowFinder& finder,
                               RowPool& pool, SqlCall& call);

}  // namespace hccc::pg
