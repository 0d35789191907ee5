// The ladder is a fixed series of tolerances, its steps, at which rings are tested for how well
// their amounts fit.
#pragma once

#include <functional>

#include "evidence/ring_rows.hpp"

namespace hccc {

// Calls `receive(tolerance, ring_rows)` for each step from the loosest down, with that step in
// place of the ledger's own tolerance. `rows` holds all that can be on a ring at any step. Of the
// steps that allow all that `enough` does, only the first is taken.
//
// A ring at one step is a ring at the step above, so each searches only the rows that are left.
void descend_ladder(const RowSearch& search, Vector<RowNumber> rows,
                    const std::optional<Tolerance>& enough, Context& context,
                    const std::function<void(double, std::span<const RowNumber>)>& receive);

// A rule that allows all that this one does, and every step that is taken with its
// tolerance as `enough`.
RowRule loosened_for_ladder(RowRule rule);

}  // namespace hccc
