// Tests rules against chance: what each finds in the rows, and in the same rows once their amounts
// or times are dealt out anew. Shuffling keeps who pays whom, so what is left is the graph's doing.
// It stays within each group, is seeded, and starts from an order that the rows' contents decide.
#pragma once

#include "evidence/results.hpp"
#include "evidence/ring_rows.hpp"

namespace hccc {

// One step for each tolerance of the ladder, ascending, if the ledger has amounts. Then one for the
// times alone, if it has those.
std::vector<ProfileStep> profile(const RowSearch& search, Context& context);

}  // namespace hccc
