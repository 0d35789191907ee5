// The ladder is a fixed series of tolerances, its steps, at which rings are tested for how well
// their amounts fit.
#pragma once

#include <functional>

#include "evidence/ring_rows.hpp"

namespace hccc {

// What a step keeps: ring_rows, or rows_between_ring_vertices if only the senders are of interest.
using RowFilter = Vector<RowNumber> (*)(const RowSearch&, const RowRule&, Vector<RowNumber>,
                                        Context&, std::span<const RowNumber>);
using StepReceiver = std::function<void(double, std::span<const RowNumber>)>;

// Calls `receive(tolerance, kept_rows)` once for each step, in no fixed order, with that step in
// place of the ledger's own tolerance. `rows` holds all that can be on a ring at any step. Of the
// steps that allow all that `enough` does, only the first is taken.
//
// A ring at one step is a ring at the step above. So on the way down from the loosest, each
// searches only the rows that are left. Once a step leaves nearly all, the next would prove the
// same rows again. The walk then leaps halfway down, and the steps between test only what that one
// drops.
void walk_ladder(const RowSearch& search, RowFilter filter, Vector<RowNumber> rows,
                 const std::optional<Tolerance>& enough, Context& context,
                 const StepReceiver& receive);

// A rule that allows all that this one does, and every step that is taken with its
// tolerance as `enough`.
RowRule loosened_for_ladder(RowRule rule);

}  // namespace hccc
