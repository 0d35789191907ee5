// Solves one piece of a cover program. Parity cuts tighten the linear relaxation; then a
// depth-first search fixes columns in or out. A branch is closed only by a certified bound or by a
// row that can no longer be met, so a failure of the simplex method costs time and never truth.
#pragma once

#include "cover/proof/cost_scale.hpp"
#include "cover/proof/reductions.hpp"

namespace hccc {

// Returns a lower bound. It meets the cost of `piece.chosen`, unless the budget ran out or the
// search made that solution cheaper: then the caller should check it against the cycles that the
// program lacks, before more goes into a proof. Needs Simplex::can_take. Adds cuts to the program.
double branch_and_cut(Piece& piece, Rounding rounding, Budget& budget);

}  // namespace hccc
