#include "cli/server/edge_rows.hpp"

#include "base/names.hpp"
#include "cli/server/server_ids.hpp"
#include "columns/list_columns.hpp"

namespace hccc::cli {
namespace {

// An extension's type, such as citext, has operators that need not be on the search path.
std::string own_operator(Database& database, TypeId type, std::string_view sign) {
  const auto found = database.rows(fmt::format(
      "SELECT oprnamespace::regnamespace FROM pg_operator o JOIN pg_amop ON amopopr = o.oid "
      "WHERE (oprname, oprleft, oprright) = ('{0}', {1}, {1}) LIMIT 1",
      sign, type));
  return fmt::format(" OPERATOR({}.{}) ", found.empty() ? "pg_catalog" : found[0][0], sign);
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
  const std::string matches = joined(condition.values, " OR ", [&](const std::string& value) {
    return column + sign + database.literal(value) + value_cast(type, condition);
  });
  // IS NULL would look inside a row.
  const std::string null_test =
      condition.keeps_null() ? "OR " + column + " IS NOT" : "AND " + column + " IS";
  return fmt::format("({}({}) {} DISTINCT FROM NULL)",
                     condition.comparison == Comparison::kNoneOf ? "NOT " : "",
                     matches.empty() ? "false" : matches, null_test);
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

std::optional<std::size_t> array_column(const Relation& edges, const IdColumns& ends) {
  return list_column(edges.names, ends,
                     [&](std::size_t column) { return edges.types[column].element != 0; });
}

Relation as_pairs(Database& database, const Relation& edges, const IdColumns& ends) {
  Relation pairs = edges;
  const std::optional<std::size_t> column = array_column(edges, ends);
  if (!column) return pairs;
  // In FROM, unnest would take an element that is a row apart.
  pairs.from += fmt::format(
      " CROSS JOIN LATERAL (SELECT unnest({0}) AS hccc_element, generate_series("
      "least(cardinality({0}), 1), coalesce(cardinality({0}), 1)) AS {1}) hccc_elements",
      edges.references[*column], kElementPlace);
  pairs.references[*column] = "hccc_element";
  const ServerType& type = edges.types[*column];
  pairs.types[*column] = base_types(database, {{"", type.element, type.modifier}})[0];
  return pairs;
}

void refuse_arrays(const CommandLine& args, const Relation& edges, const IdColumns& ends) {
  if (!args.options().flag("array_ids")) {
    refuse_two_lists(edges.names, ends,
                     [&](std::size_t column) { return edges.types[column].element != 0; });
  }
  const std::optional<std::size_t> list = array_column(edges, ends);
  if (!list || args.command != Command::kCloses) return;
  std::vector<std::string> others = edges.references;
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(*list));
  throw live_check_of_lists(edges.from, edges.references[*list], others);
}

}  // namespace hccc::cli
