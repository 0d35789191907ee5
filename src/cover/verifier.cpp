#include "cover/verifier.hpp"

#include "base/sorting.hpp"

namespace hccc {

Verdict verify_cover(Problem& problem, std::span<const VertexId> cover, Context& context) {
  CycleFinder& finder = *problem.finder;
  const Vector<VertexId> claimed = problem.from_input(cover, context);
  Buffer<std::uint8_t> is_claimed(finder.vertex_count());
  for (const VertexId v : claimed) {
    if (v != kNoVertex) is_claimed[v] = 1;
  }
  Vector<VertexId> others = numbers_below(finder.vertex_count(), context);
  std::erase_if(others, [&](VertexId v) { return is_claimed[v] != 0; });

  // The cover is valid exactly when a top-down pass can release everything outside it.
  Verdict verdict;
  context.begin_phase("checking that the cover is valid", others.size());
  finder.release_unneeded(others, context);
  for (const VertexId v : others) {
    if (finder.is_free(v)) continue;
    Cycle cycle;
    finder.find(v, &cycle);
    verdict.uncovered = problem.to_input(cycle);
    return verdict;
  }

  context.begin_phase("checking that the cover is minimal", claimed.size());
  for (std::size_t i = 0; i < claimed.size() && !verdict.redundant; ++i) {
    if (claimed[i] == kNoVertex || !finder.find(claimed[i])) verdict.redundant = i;
    context.set_progress(i);
  }
  return verdict;
}

}  // namespace hccc
