// An empty answer explains itself: if the graph has cycles, one notice says what would find them.
#pragma once

#include "cover/problem.hpp"
#include "evidence/ring_rows.hpp"

namespace hccc {

// Both are for inputs that have no ring, and cost one pass at most.
void explain_no_rings(const Problem& problem, Context& context);
void explain_no_rings(const RowSearch& search, Context& context);
// For an input of which only the ring rows were kept, so that its cycles are not known.
void explain_no_rings(const RowRule& rule, Context& context);

}  // namespace hccc
