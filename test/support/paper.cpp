#include "support/paper.hpp"

#include <algorithm>

#include "cover/edges/edge_cover.hpp"

namespace hccc::test {

SolverSettings settings_for(Algorithm algorithm, CycleRule rule, VertexOrder order) {
  SolverSettings settings = one_pass(rule, order);
  settings.algorithm = algorithm;
  settings.effort.reset();
  return settings;
}

EdgeList edge_cover_of(Loaded& loaded, const SolverSettings& settings) {
  Vector<Edge> cover = solve_edges(loaded.input(), settings, loaded.context).edges;
  sort_edges(
      cover, loaded.ids.size(), [&](std::span<VertexId> ends) { loaded.ids.sort(ends); },
      loaded.context);
  EdgeList edges;
  for (const Edge edge : cover)
    edges.emplace_back(loaded.ids[edge.source], loaded.ids[edge.target]);
  return edges;
}

EdgeList without(EdgeList edges, const EdgeList& removed) {
  std::erase_if(edges, [&](const auto& edge) { return std::ranges::binary_search(removed, edge); });
  return edges;
}

}  // namespace hccc::test
