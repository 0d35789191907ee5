// The engine's entry point for edge covers: a minimal set of edges that breaks every cycle.
//
// The edges take the place of a Problem's vertices, and their weights that of its costs. So the
// local search, the bounds and the proofs of vertex covers serve as they are.
#pragma once

#include "cover/problem.hpp"

namespace hccc {

// Throws if the algorithm cannot serve these settings. Hosts call it before they read any row.
void check_edge_cover_supported(const SolverSettings& settings, bool has_weights);

struct EdgeSolution {
  // Between input vertices, in an order that depends on the ids alone.
  Vector<Edge> edges;
  double cost = 0;
  // These three are as in a Solution, and set only for `exact` or if the settings ask for a bound.
  double lower_bound = 0;
  bool optimal = false;
  double bound_ms = 0;
};

EdgeSolution solve_edges(Input input, const SolverSettings& settings, Context& context);

// Sorts by source, then by target. `sort_vertices` puts distinct vertices into the wanted order.
void sort_edges(Vector<Edge>& edges, VertexId vertex_count,
                const std::function<void(std::span<VertexId>)>& sort_vertices, Context& context);

}  // namespace hccc
