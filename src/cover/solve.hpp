// The engine's entry point for vertex covers.
#pragma once

#include "cover/problem.hpp"
#include "cover/solution.hpp"

namespace hccc {

struct Solved {
  // In its finder exactly the cover is blocked.
  Problem problem;
  Solution solution;
  std::uint64_t input_vertices = 0;
  std::uint64_t input_edges = 0;
  // Reductions, ordering and the search, without the bound.
  double solve_ms = 0;
};

// Throws if the algorithm cannot serve these settings. Hosts call it before they read any row.
void check_supported(const SolverSettings& settings, bool has_costs, bool has_row_rule);

Solved solve(Input input, const SolverSettings& settings, Context& context);

// The two halves of `solve`. Between them, no vertex is free.
Solved pose(Input input, const SolverSettings& settings, Context& context);
void solve_posed(Solved& solved, const SolverSettings& settings, Context& context);

}  // namespace hccc
