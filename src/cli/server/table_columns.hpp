// Chooses the columns of a table or query as the extension would, with hints that name flags.
#pragma once

#include "api/rule_options.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

ValueKind kind_of_type(TypeId type);
std::vector<ValueKind> column_kinds(const Relation& edges);

// Refers to `edges`.
ColumnFacts column_facts(const Relation& edges);

// Says which it took, and which others could be meant.
IdColumns choose_table_ids(Database& database, const Relation& edges, Analysis& analysis);
// The same for the other columns, which become options.
void choose_table_values(Database& database, const Relation& edges, const IdColumns& ids,
                         CommandLine& args);

// Each value of --row with its column. Throws if one is unknown, or the rule needs another.
using PlacedValues = std::vector<std::pair<std::size_t, std::optional<std::string>>>;
PlacedValues place_new_row(const Relation& edges, const IdColumns& ids, const CommandLine& args);

}  // namespace hccc::cli
