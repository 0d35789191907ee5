// Ways to call the paper's algorithms and the edge covers.
#pragma once

#include "support/graphs.hpp"

namespace hccc::test {

inline constexpr Algorithm kTopDownAlgorithms[] = {Algorithm::kTdb, Algorithm::kTdbPlus,
                                                   Algorithm::kTdbPlusPlus};
inline constexpr Algorithm kPaperAlgorithms[] = {Algorithm::kTdb,         Algorithm::kTdbPlus,
                                                 Algorithm::kTdbPlusPlus, Algorithm::kBur,
                                                 Algorithm::kBurPlus,     Algorithm::kDarcDv};
inline constexpr Algorithm kEdgeAlgorithms[] = {Algorithm::kAuto, Algorithm::kDarc};

SolverSettings settings_for(Algorithm algorithm, CycleRule rule,
                            VertexOrder order = VertexOrder::kDegree);
// Sorted by id.
EdgeList edge_cover_of(Loaded& loaded, const SolverSettings& settings);
// `removed` must be sorted.
EdgeList without(EdgeList edges, const EdgeList& removed);

}  // namespace hccc::test
