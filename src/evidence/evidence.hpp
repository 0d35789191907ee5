// Evidence for a cover: how many cycles pass through each vertex, and one that only it covers.
#pragma once

#include "evidence/rings.hpp"

namespace hccc {

// Explains the cover that is blocked in the problem's finder, however it was computed, and leaves
// it blocked. Vertices come by rank, and ties in cycles go by id. A tracked cover has a
// `precedent`.
void explain_cover(Problem& problem, Context& context,
                   const std::function<void(const Evidence&)>& receive,
                   RankBy rank_by = RankBy::kCycles, const Precedent* precedent = nullptr);

}  // namespace hccc
