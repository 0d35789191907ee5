// Evidence for a cover: how many cycles pass through each vertex, and one that only it covers.
#pragma once

#include "evidence/rings.hpp"

namespace hccc {

struct Evidence {
  std::uint64_t rank = 0;  // from 1
  VertexId vertex = 0;     // an input vertex
  // A lower bound unless `cycles_exact`.
  std::uint64_t cycles = 0;
  bool cycles_exact = true;
  // A shortest cycle that starts at the vertex and holds no other of the cover. Empty if there is
  // none, which happens only in a cover that is not minimal.
  Ring witness;
};

// Explains the cover that is blocked in the problem's finder, however it was computed, and leaves
// it blocked. Vertices come by falling count, ties by id. `counting_work` replaces the default cap.
void explain_cover(Problem& problem, Context& context,
                   const std::function<void(const Evidence&)>& receive,
                   std::optional<std::uint64_t> counting_work = std::nullopt);

}  // namespace hccc
