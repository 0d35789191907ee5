// Chooses the columns of a table or query as the extension would, with hints that name flags.
#pragma once

#include "cli/server/relation.hpp"

namespace hccc::cli {

// Refers to `edges`.
ColumnFacts column_facts(const Relation& edges);

// Says which it took, and which others could be meant.
IdColumns choose_table_ids(const Relation& edges, const Options& options);

// Each value of --row with its column. Throws if one is unknown, or the rule needs another.
using PlacedValues = std::vector<std::pair<std::size_t, std::optional<std::string>>>;
PlacedValues place_new_row(const Relation& edges, const IdColumns& ids, const Job& job);

}  // namespace hccc::cli
