// A table, view or query on the server, as SQL can read from it.
#pragma once

#include "cli/server/database.hpp"

namespace hccc::cli {

inline constexpr const char* kTableNameHint =
    "Spell it as in SQL: transfers, bank.transfers or '\"My Table\"'.";

// For a domain, its base type.
struct ServerType {
  TypeId id = 0;
  int modifier = -1;
  // As in pg_type.typcategory.
  char category = 0;
  // With the modifier.
  std::string sql;
  // 0 unless it is an array.
  TypeId element = 0;
};

struct Relation {
  // What follows FROM.
  std::string from;
  std::vector<std::string> names;
  // How SQL refers to each column. A query's own names may repeat.
  std::vector<std::string> references;
  std::vector<ServerType> types;
  // Empty for a query.
  std::string row_type;
  std::vector<ForeignKey> foreign_keys;
  // The columns of a table that the user may not read.
  std::vector<std::size_t> closed_columns;
};

std::vector<ServerType> base_types(Database& database, const std::vector<ResultColumn>& columns);
// `name` is spelt as in SQL.
Relation table_relation(Database& database, const std::string& name);
Relation query_relation(Database& database, const std::string& query);

// The WHERE clause for the extension's views that picks what is tracked as `name`: by `owner`, or
// else by the user or the only role that does. Throws one of the errors otherwise.
std::string where_tracked(Database& database, const std::string& schema, const std::string& name,
                          const std::optional<std::string>& owner, const Error& none,
                          const Error& several);

}  // namespace hccc::cli
