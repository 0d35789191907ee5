// The SQL for the rows of a table or query that are edges: those that meet the conditions, and one
// for each element where an end is an array.
#pragma once

#include "cli/server/relation.hpp"

namespace hccc::cli {

// Empty without conditions, and else starts with a space. It compares as the extension does.
std::string where_clause(Database& database, const Relation& edges,
                         std::span<const Condition> conditions);

// In a row of pairs, the element's place in its array, from 1. 0 for an empty array, and 1 for a
// NULL one. Both have one row, with a NULL element.
inline constexpr const char* kElementPlace = "hccc_place";

// The id column that holds arrays, if only one does.
std::optional<std::size_t> array_column(const Relation& edges, const IdColumns& ends);
// The same relation if there is none. Otherwise that column refers to the element, while the
// references of `edges` still work.
Relation as_pairs(Database& database, const Relation& edges, const IdColumns& ends);
// Throws for arrays at both ends, and for a live check, as the extension does.
void refuse_arrays(const CommandLine& args, const Relation& edges, const IdColumns& ends);

}  // namespace hccc::cli
