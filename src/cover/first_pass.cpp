#include "cover/first_pass.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/sorting.hpp"

namespace hccc {

Vector<VertexId> release_protected(Problem& problem, Context& context) {
  CycleFinder& finder = *problem.finder;
  Vector<VertexId> vertices = numbers_below(finder.vertex_count(), context);
  if (problem.costs.empty()) return vertices;
  Cycle cycle;
  for (const VertexId v : vertices) {
    if (!std::isinf(problem.costs[v])) continue;
    if (finder.find(v, &cycle)) {
      throw Error(sqlstate::kInvalidParameter,
                  "a cycle has only protected vertices: " + problem.describe(cycle),
                  "Give one of them a finite cost, or leave one of these edges out.");
    }
    finder.release(v);
  }
  std::erase_if(vertices, [&](VertexId v) { return finder.is_free(v); });
  return vertices;
}

void run_first_pass(Problem& problem, Context& context, VertexOrder /*order*/) {
  context.begin_phase("finding a cover", problem.finder->vertex_count());
  problem.finder->release_unneeded(release_protected(problem, context), context);
}

}  // namespace hccc
