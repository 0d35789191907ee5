// From a ledger's rows to the hops that a search needs to see.
//
// Each group's time is cut into blocks one window long, so a ring lies within two neighbouring
// blocks. A row that is inside no strong component of such a pair is on no ring. Dropping those
// takes linear time, and leaves a graph whose density follows the window rather than the length of
// the history. Under time order, temporal_paths.hpp may drop more.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/timed/timeline.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

// Those of `rows` that may be on a ring, between input vertices. `rule` may differ from the
// ledger's own, but needs no column that the ledger lacks. The result does not depend on the order
// of rows.
HopSet candidate_hops(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                      CycleRule lengths, VertexId vertex_count, Context& context);

}  // namespace hccc
