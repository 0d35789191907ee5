// Ways to call the paper's algorithms and the edge covers.
#pragma once

#include "cover/edge_cover.hpp"
#include "support/graphs.hpp"

namespace hccc::test {

inline constexpr Algorithm kTopDownAlgorithms[] = {Algorithm::kTdb, Algorithm::kTdbPlus,
                                                   Algorithm::kTdbPlusPlus};
inline constexpr Algorithm kPaperAlgorithms[] = {Algorithm::kTdb,         Algorithm::kTdbPlus,
                                                 Algorithm::kTdbPlusPlus, Algorithm::kBur,
                                                 Algorithm::kBurPlus,     Algorithm::kDarcDv};
inline constexpr Algorithm kEdgeAlgorithms[] = {Algorithm::kAuto, Algorithm::kDarc};

inline Request request_for(Algorithm algorithm, CycleRule rule,
                           VertexOrder order = VertexOrder::kDegree) {
  Request request = one_pass(rule, order);
  request.algorithm = algorithm;
  request.effort.reset();
  return request;
}

// Sorted by id.
inline EdgeList edge_cover_of(Loaded& loaded, const Request& request) {
  Vector<Edge> cover = edge_cover(loaded.input(), request, loaded.context);
  sort_edges(
      cover, loaded.ids.size(), [&](std::span<VertexId> ends) { loaded.ids.sort(ends); },
      loaded.context);
  EdgeList edges;
  for (const Edge edge : cover)
    edges.emplace_back(loaded.ids[edge.source], loaded.ids[edge.target]);
  return edges;
}

}  // namespace hccc::test
