#include "cli/server/where_clause.hpp"

#include "cli/server/server_ids.hpp"

namespace hccc::cli {
namespace {

// An extension's type, such as citext, has operators that need not be on the search path.
std::string own_operator(Database& database, TypeId type, std::string_view sign) {
  const std::string name(sign);
  const auto found = database.rows(
      "SELECT oprnamespace::regnamespace FROM pg_operator o JOIN pg_amop ON amopopr = o.oid "
      "WHERE (oprname, oprleft, oprright) = (" +
      database.literal(name) + ", " + std::to_string(type) + ", " + std::to_string(type) +
      ") LIMIT 1");
  return " OPERATOR(" + (found.empty() ? "pg_catalog" : found[0][0]) + "." + name + ") ";
}

// What follows each value. Without a cast, the server reads it in the column's type.
std::string value_cast(const ServerType& type, const Condition& condition) {
  using namespace type_id;
  if (type.id == kSmallint || type.id == kInteger || type.id == kBigint) {
    return condition.exceeds_integers(INT64_MAX) ? "::numeric" : "::bigint";
  }
  return type.category == 'C' ? "::" + type.sql : "";
}

std::string condition_sql(Database& database, const Relation& edges, const Condition& condition) {
  const std::size_t position = find_column(edges.names, condition.column);
  const std::string& column = edges.references[position];
  const ServerType& type = edges.types[position];
  const std::string sign =
      own_operator(database, type.id, condition.is_limit() ? sign_of(condition.comparison) : "=");
  std::string matches;
  for (const std::string& value : condition.values) {
    matches.append(matches.empty() ? "" : " OR ").append(column).append(sign);
    matches.append(database.literal(value)).append(value_cast(type, condition));
  }
  // IS NULL would look inside a row.
  const auto null_test = [&](bool is_null) {
    return column + (is_null ? " IS NOT DISTINCT FROM NULL" : " IS DISTINCT FROM NULL");
  };
  const std::string sql = (condition.comparison == Comparison::kNoneOf ? "NOT (" : "(") +
                          (matches.empty() ? "false" : matches) + ")";
  return "(" + sql + (condition.keeps_null() ? " OR " : " AND ") +
         null_test(condition.keeps_null()) + ")";
}

}  // namespace

std::string where_clause(Database& database, const Relation& edges,
                         std::span<const Condition> conditions) {
  std::string sql;
  for (const Condition& condition : conditions) {
    sql.append(sql.empty() ? " WHERE " : " AND ").append(condition_sql(database, edges, condition));
  }
  return sql;
}

}  // namespace hccc::cli
