#include <algorithm>

#include "postgres/input/row_values.hpp"
#include "postgres/input/shard_sql.hpp"

extern "C" {
#include <mb/pg_wchar.h>
}

namespace hccc::pg {
namespace {

std::string shard_literal(const std::string& text) {
  return server([&] { return quote_literal_cstr(text.c_str()); });
}

// Each number between `before` and `after`, with commas between them.
std::string numbered_list(std::span<const std::size_t> numbers, const char* before,
                          const char* after = "") {
  std::string list;
  for (const std::size_t number : numbers) {
    list.append(list.empty() ? "" : ", ").append(before).append(std::to_string(number)) += after;
  }
  return list;
}

std::vector<std::size_t> all_places(const Shard& shard) {
  std::vector<std::size_t> places(shard.width);
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = i + 1;
  return places;
}

// The shard's rows, in columns c1, c2 and so on.
std::string shard_rows(const Shard& shard) {
  return "(" + shard.select + ") shard (" + numbered_list(all_places(shard), "c") + ")";
}

std::string column_list(const Shard& shard, std::vector<std::size_t> columns,
                        const char* quote = "") {
  for (std::size_t& column : columns) column = shard.columns[column].place;
  return numbered_list(columns, (quote + std::string("c")).c_str(), quote);
}

std::string from_complete_rows(const Shard& shard) {
  std::string sql = " FROM " + shard_rows(shard) + " WHERE true";
  for (const ShardColumn& column : shard.columns) {
    sql.append(" AND c").append(std::to_string(column.place)).append(" IS NOT NULL");
  }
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
  std::string sql =
      "CASE typtype WHEN 'd' THEN typbasetype ELSE t.oid END IN (" + numbered_list(types, "") + ")";
  if (type.modifier >= 0)
    sql += " AND greatest(atttypmod, typtypmod) = " + std::to_string(type.modifier);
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
  const std::string table = shard_literal(shard.relation) + "::regclass::oid";
  std::string sql =
      "WITH RECURSIVE tree (member) AS (SELECT " + table +
      " UNION SELECT inhrelid FROM pg_inherits JOIN tree ON inhparent = member) SELECT CASE"
      " WHEN EXISTS (SELECT 1 FROM tree JOIN pg_class c ON c.oid = member"
      " WHERE relkind NOT IN ('r', 'p', 'm')) THEN 'is not a plain table on its server'"
      " WHEN row_security_active(" +
      table + ") THEN 'has row security on its server' WHEN getdatabaseencoding() <> " +
      shard_literal(GetDatabaseEncodingName()) + " THEN 'has another encoding on its server'";
  for (const ShardColumn& column : shard.columns) {
    sql +=
        " WHEN NOT EXISTS (SELECT 1 FROM pg_attribute JOIN pg_type t ON t.oid = atttypid"
        " WHERE attrelid = " +
        table + " AND attname = " + shard_literal(column.name) + " AND " +
        same_values(column.type) +
        " AND NOT EXISTS (SELECT 1 FROM pg_collation c WHERE c.oid = attcollation"
        " AND to_json(c) ->> 'collisdeterministic' = 'false')) THEN " +
        shard_literal("has another type or collation for column \"" + column.name +
                      "\" on its server");
  }
  return sql + " END";
}

std::string overlap_sql(const Shard& shard, const RuleColumns& columns) {
  const std::string from = from_complete_rows(shard);
  // The two ends may have different collations, which only the sort or the hash would mind.
  const auto ids = [&](const std::vector<std::size_t>& parts) {
    std::string list;
    for (const std::size_t part : parts) {
      list.append(list.empty() ? "" : ", ").append(column_list(shard, {part}));
      if (shard.columns[part].type.collation != InvalidOid) list += R"( COLLATE "C")";
    }
    return list;
  };
  return "SELECT 'yes' WHERE EXISTS (SELECT " + ids(columns.source) + from + " INTERSECT SELECT " +
         ids(columns.target) + from + ")";
}

std::string span_sql(const Shard& shard, const RuleColumns& columns) {
  const std::string time = column_list(shard, columns.time);
  return "SELECT unnest(ARRAY[low, high]) FROM (SELECT min(" + time + "), max(" + time + ")" +
         from_complete_rows(shard) + ") span (low, high) WHERE low IS NOT NULL";
}

std::string groups_sql(const Shard& shard, const RuleColumns& columns) {
  return "SELECT DISTINCT " + column_list(shard, columns.per) + from_complete_rows(shard);
}

std::string reduced_sql(const Shard& shard, const std::string& schema, const RuleColumns& columns,
                        const Analysis& analysis, const RowRule& rule, const Interior& interior) {
  // Arguments of the exact types, so that no other function of that name can be a better match.
  return "SELECT " + numbered_list(all_places(shard), "fields[", "]") + " FROM " + schema +
         ".hccc_shard_rows(" + shard_literal("SELECT * FROM " + shard_rows(shard)) + "::text, " +
         (analysis.k ? std::to_string(*analysis.k) : "NULL") + "::integer, " +
         std::to_string(analysis.min_length) + "::integer, " +
         shard_literal(rule_json(shard, columns, rule)) + "::jsonb, " +
         shard_literal(interior.after.text()) + "::numeric, " +
         shard_literal(interior.before.text()) + "::numeric) fields";
}

}  // namespace hccc::pg
