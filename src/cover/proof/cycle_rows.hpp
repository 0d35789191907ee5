// Finds cycles that a fractional cover misses: those whose vertices' values add up to less than 1.
//
// A finder knows no weights, only free and blocked. So vertices are released in ascending order of
// value, and each search runs at a moment when the free vertices are light enough for its cycle to
// have a good chance. Every cycle meets a valid cover, so searches start from its vertices only.
#pragma once

#include "cover/proof/cycle_pool.hpp"

namespace hccc {

// A row is added only if it is missed by this much, which is more than the values' own error.
inline constexpr double kLeastViolation = 0.02;

// `values` are by the pool's columns. Leaves any set of vertices blocked.
void add_missed_cycles(Problem& problem, std::span<const VertexId> cover,
                       std::span<const double> values, CyclePool& pool, Random& random,
                       Budget& budget);

}  // namespace hccc
