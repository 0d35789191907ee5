// {0, ½}-cuts (Caprara and Fischetti). Add up some rows; if the demands' sum is odd, then half of
// the sum can be rounded up, since choices are whole. Three two-way pairs in a triangle need two
// vertices, not one and a half. Sets of rows whose coefficients nearly cancel modulo 2 come from
// Gaussian elimination. Cuts are derived in whole numbers, so they are true whatever `values` are.
#pragma once

#include "cover/proof/cover_program.hpp"

namespace hccc {

// Appends cuts that `values` violate, and returns how many.
std::size_t add_parity_cuts(CoverProgram& program, std::span<const double> values, Budget& budget);

}  // namespace hccc
