#include <algorithm>

#include "base/names.hpp"
#include "postgres/input/row_values.hpp"
#include "postgres/input/shard_sql.hpp"

extern "C" {
#include <mb/pg_wchar.h>
}

namespace hccc::pg {
namespace {

// `pattern` with each place of the shard's SELECT, and commas between them.
std::string for_all_places(const Shard& shard, fmt::format_string<std::size_t&> pattern) {
  std::vector<std::string> items;
  for (std::size_t place = 1; place <= shard.width; ++place)
    items.push_back(fmt::format(pattern, place));
  return joined(items);
}

// The shard's rows, in columns c1, c2 and so on.
std::string shard_rows(const Shard& shard) {
  return fmt::format("({}) shard ({})", shard.select, for_all_places(shard, "c{}"));
}

std::string column_list(const Shard& shard, const std::vector<std::size_t>& columns,
                        const char* quote = "") {
  return joined(columns, ", ", [&](std::size_t column) {
    return fmt::format("{0}c{1}{0}", quote, shard.columns[column].place);
  });
}

std::string from_complete_rows(const Shard& shard) {
  std::string sql = " FROM " + shard_rows(shard) + " WHERE true";
  for (const ShardColumn& column : shard.columns)
    sql += fmt::format(" AND c{} IS NOT NULL", column.place);
  return sql;
}

// A condition on the shard's pg_attribute and pg_type. Built-in types have the same OID everywhere.
// A modifier of the foreign table's own could round or trim the values on arrival.
std::string same_values(const ColumnType& type) {
  const Oid family = type_family(type);
  if (family == ANYENUMOID) return "typtype = 'e'";
  std::vector<std::size_t> types = {family};
  if (family == INT8OID) types.insert(types.end(), {INT2OID, INT4OID});
  if (family == TEXTOID) types.push_back(VARCHAROID);
  std::string sql = fmt::format("CASE typtype WHEN 'd' THEN typbasetype ELSE t.oid END IN ({})",
                                fmt::join(types, ", "));
  if (type.modifier >= 0)
    sql += fmt::format(" AND greatest(atttypmod, typtypmod) = {}", type.modifier);
  return sql;
}

// Nothing of the user's is in it but numbers, so no setting of the shard can change its meaning.
std::string rule_json(const Shard& shard, const RuleColumns& columns, const RowRule& rule) {
  const auto names = [&](const std::vector<std::size_t>& part) {
    return column_list(shard, part, "\"");
  };
  std::string json =
      R"({"source": [)" + names(columns.source) + R"(], "target": [)" + names(columns.target) + "]";
  if (rule.timed) json += R"(, "time": )" + names(columns.time);
  if (rule.window) {
    const bool has_unit =
        value_kind(shard.columns[columns.time[0]].type.type) != ValueKind::kNumber;
    json += R"(, "window": ")" + rule.window->text() + (has_unit ? " seconds\"" : "\"");
  }
  if (rule.strict) json += R"(, "strict_order": true)";
  if (rule.any_order) json += R"(, "any_order": true)";
  if (rule.tolerance) {
    json += R"(, "amount": )" + names(columns.amount) + R"(, "tolerance": [)" +
            rule.tolerance->fall.text() + ", " + rule.tolerance->rise.text() + "]";
  }
  if (rule.grouped) json += R"(, "per": [)" + names(columns.per) + "]";
  return json + "}";
}

}  // namespace

Oid type_family(const ColumnType& type) {
  if (type.collation != InvalidOid &&
      !server([&] { return get_collation_isdeterministic(type.collation); })) {
    return InvalidOid;
  }
  if (type.type == INT2OID || type.type == INT4OID) return INT8OID;
  if (type.type == VARCHAROID) return TEXTOID;
  if (server([&] { return type_is_enum(type.type); })) return ANYENUMOID;
  constexpr Oid kPortable[] = {BOOLOID, INT8OID, NUMERICOID,   FLOAT4OID,     FLOAT8OID,
                               TEXTOID, UUIDOID, BPCHAROID,    BYTEAOID,      INETOID,
                               DATEOID, OIDOID,  TIMESTAMPOID, TIMESTAMPTZOID};
  return std::ranges::count(kPortable, type.type) > 0 ? type.type : InvalidOid;
}

// Any server that postgres_fdw can read understands this. Only a superuser can make a function in
// C, which is language 13, so no other role can have its own code run under the user mapping.
std::string function_schema_sql() {
  return "SELECT quote_ident(nspname) FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace "
         "WHERE proname = 'hccc_shard_rows' AND prolang = 13 "
         "AND has_schema_privilege(n.oid, 'USAGE') AND has_function_privilege(p.oid, 'EXECUTE')";
}

// Views, foreign tables and policies may give other rows at each reading, even in one snapshot.
std::string obstacle_sql(const Shard& shard) {
  const std::string table = text_literal(shard.relation) + "::regclass::oid";
  std::string sql = fmt::format(
      "WITH RECURSIVE tree (member) AS (SELECT {0}"
      " UNION SELECT inhrelid FROM pg_inherits JOIN tree ON inhparent = member) SELECT CASE"
      " WHEN EXISTS (SELECT 1 FROM tree JOIN pg_class c ON c.oid = member"
      " WHERE relkind NOT IN ('r', 'p', 'm')) THEN 'is not a plain table on its server'"
      " WHEN row_security_active({0}) THEN 'has row security on its server'"
      " WHEN getdatabaseencoding() <> {1} THEN 'has another encoding on its server'",
      table, text_literal(GetDatabaseEncodingName()));
  for (const ShardColumn& column : shard.columns) {
    sql += fmt::format(
        " WHEN NOT EXISTS (SELECT 1 FROM pg_attribute JOIN pg_type t ON t.oid = atttypid"
        " WHERE attrelid = {} AND attname = {} AND {}"
        " AND NOT EXISTS (SELECT 1 FROM pg_collation c WHERE c.oid = attcollation"
        " AND to_json(c) ->> 'collisdeterministic' = 'false')) THEN {}",
        table, text_literal(column.name), same_values(column.type),
        text_literal("has another type or collation for column \"" + column.name +
                     "\" on its server"));
  }
  return sql + " END";
}

std::string overlap_sql(const Shard& shard, const RuleColumns& columns) {
  const std::string from = from_complete_rows(shard);
  // The two ends may have different collations, which only the sort or the hash would mind.
  const auto ids = [&](const std::vector<std::size_t>& parts) {
    return joined(parts, ", ", [&](std::size_t part) {
      const bool has_collation = shard.columns[part].type.collation != InvalidOid;
      return column_list(shard, {part}) + (has_collation ? R"( COLLATE "C")" : "");
    });
  };
  return "SELECT 'yes' WHERE EXISTS (SELECT " + ids(columns.source) + from + " INTERSECT SELECT " +
         ids(columns.target) + from + ")";
}

std::string span_sql(const Shard& shard, const RuleColumns& columns) {
  return fmt::format(
      "SELECT unnest(ARRAY[low, high]) FROM (SELECT min({0}), max({0}){1}) span (low, high) WHERE "
      "low IS NOT NULL",
      column_list(shard, columns.time), from_complete_rows(shard));
}

std::string groups_sql(const Shard& shard, const RuleColumns& columns) {
  return "SELECT DISTINCT " + column_list(shard, columns.per) + from_complete_rows(shard);
}

std::string reduced_sql(const Shard& shard, const std::string& schema, const RuleColumns& columns,
                        const Analysis& analysis, const RowRule& rule, const Interior& interior) {
  // Arguments of the exact types, so that no other function of that name can be a better match.
  return fmt::format(
      "SELECT {} FROM {}.hccc_shard_rows({}::text, {}::integer, {}::integer, {}::jsonb, "
      "{}::numeric, {}::numeric) fields",
      for_all_places(shard, "fields[{}]"), schema,
      text_literal("SELECT * FROM " + shard_rows(shard)),
      analysis.k ? std::to_string(*analysis.k) : "NULL", analysis.min_length,
      text_literal(rule_json(shard, columns, rule)), text_literal(interior.after.text()),
      text_literal(interior.before.text()));
}

}  // namespace hccc::pg
