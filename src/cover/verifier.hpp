// Checks a cover, wherever it came from.
#pragma once

#include <optional>

#include "cover/problem.hpp"

namespace hccc {

struct Verdict {
  // A cycle that the cover misses, as input vertices. Empty if the cover is valid.
  Cycle uncovered;
  // The position of the first vertex that a valid cover can do without.
  std::optional<std::size_t> redundant;

  bool valid() const { return uncovered.empty(); }
  bool minimal() const { return valid() && !redundant; }
};

// `cover` holds input vertices, and kNoVertex for ids that are not in the graph. Needs a finder in
// which no vertex is free.
Verdict verify_cover(Problem& problem, std::span<const VertexId> cover, Context& context);

}  // namespace hccc
