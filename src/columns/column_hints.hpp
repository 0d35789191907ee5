// Words what a user should know about the choice of an edge's ends, and how to make another.
#pragma once

#include "columns/candidate_pairs.hpp"

namespace hccc {

// For a search that ends without a pick.
Error several_pairs(const CandidatePairs& found);
Error unknown_way(const CandidatePairs& found, EdgeColumns pair);
Error no_pair(const CandidatePairs& found);

// About other columns that could be meant. `more` are the qualifiers of the pick.
std::vector<Notice> other_choices(const CandidatePairs& found, EdgeColumns pick,
                                  std::optional<EdgeColumns> more);
Notice took_self_reference(const CandidatePairs& found, const IdColumns& ids);

}  // namespace hccc
