// A quick filter for sparse ledgers under time order.
//
// Every ring has a first row, from which its other rows follow in time. So it suffices to follow
// the temporal paths from each row, and to keep the rows of those that come back. With d rows for
// each account in a window, a row has only about d^j / j! such paths of j hops.
//
// Where paths are plentiful, as around a hub, the filter gives up early and drops nothing. Whether
// it does depends neither on the threads nor on the order of rows with the same time.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/timed/timeline.hpp"

namespace hccc {

// The hops are in time order, which their rule asks for, and stay so. Amounts are ignored.
void drop_hops_without_return(HopSet& set, CycleRule lengths, VertexId vertex_count,
                              Context& context);

}  // namespace hccc
