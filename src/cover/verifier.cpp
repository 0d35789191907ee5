#include "cover/verifier.hpp"

#include "base/sorting.hpp"
#include "cover/cover_edits.hpp"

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

  Verdict verdict;
  context.begin_phase("checking that the cover is valid", others.size());
  verdict.uncovered = problem.to_input(release_or_find_cycle(finder, others, context));
  if (!verdict.valid()) return verdict;

  // Up to the first vertex that it releases, a pass tests each against the cover as it was given.
  Vector<VertexId> distinct;
  for (const VertexId v : claimed) {
    if (v == kNoVertex) break;
    if (std::exchange(is_claimed[v], 0) != 0) distinct.push_back(v);
  }
  context.begin_phase("checking that the cover is minimal", distinct.size());
  finder.release_unneeded(distinct, context);
  for (std::size_t i = 0; i < claimed.size() && !verdict.redundant; ++i) {
    if (claimed[i] == kNoVertex || finder.is_free(claimed[i])) verdict.redundant = i;
  }
  return verdict;
}

}  // namespace hccc
