#pragma once

#include "graph/adjacency.hpp"

namespace hccc {

struct Solution {
  // The problem's vertices, ascending.
  Vector<VertexId> cover;
  // No cover costs less.
  double lower_bound = 0;
  // Proven to cost the least possible.
  bool optimal = false;
  // Time that went into the bound alone.
  double bound_ms = 0;
};

}  // namespace hccc
