#include "cli/server/relation.hpp"

#include <unistd.h>

#include "base/names.hpp"

namespace hccc::cli {
namespace {

// `id` is the table as SQL.
std::vector<ForeignKey> foreign_keys(Database& database, const std::string& id,
                                     const ColumnNames& names) {
  std::vector<ForeignKey> keys;
  for (const auto& row :
       database.rows("SELECT n, a.attname, own.attname FROM pg_constraint c "
                     "CROSS JOIN unnest(conkey, confkey) WITH ORDINALITY k (key, referenced, n) "
                     "JOIN pg_attribute a ON a.attrelid = conrelid AND a.attnum = key "
                     "LEFT JOIN pg_attribute own ON own.attrelid = confrelid AND confrelid = "
                     "conrelid AND own.attnum = referenced "
                     "WHERE contype = 'f' AND conrelid = " +
                     id + " ORDER BY c.oid, n")) {
    if (row[0] == "1") keys.emplace_back();
    keys.back().columns.push_back(find_column(names, row[1]));
    if (!row[2].empty()) keys.back().own_columns.push_back(find_column(names, row[2]));
  }
  return keys;
}

}  // namespace

std::vector<ServerType> base_types(Database& database, const std::vector<ResultColumn>& columns) {
  if (columns.empty()) return {};
  const std::string listed = joined(columns, ", ", [&](const ResultColumn& column) {
    return fmt::format("({}, {}::oid, {})", &column - columns.data(), column.type, column.modifier);
  });
  std::vector<ServerType> types;
  for (const auto& row : database.rows(
           "WITH RECURSIVE c (n, id, modifier) AS (VALUES " + listed +
           " UNION ALL SELECT n, typbasetype, typtypmod FROM c JOIN pg_type t ON t.oid = id "
           "WHERE typtype = 'd') SELECT id, modifier, typcategory, format_type(id, modifier), "
           "CASE typlen WHEN -1 THEN typelem ELSE 0 END "
           "FROM c JOIN pg_type t ON t.oid = id WHERE typtype <> 'd' ORDER BY n")) {
    types.push_back({static_cast<TypeId>(std::stoul(row[0])), std::stoi(row[1]), row[2][0], row[3],
                     static_cast<TypeId>(std::stoul(row[4]))});
  }
  return types;
}

Relation table_relation(Database& database, const std::string& name) {
  const std::string id = database.literal(name) + "::regclass";
  Relation relation;
  try {
    relation.from = database.value("SELECT " + id);
  } catch (const Error& error) {
    const std::string_view code = error.code();
    if (!code.starts_with("42") && !code.starts_with("3F")) throw;
    throw Error(error.code(), error.what(),
                access(name.c_str(), F_OK) == 0
                    ? "To read the file of that name, pass it with --file."
                    : kTableNameHint);
  }
  // From the catalog, since the user may be allowed to read only some columns.
  std::vector<ResultColumn> columns;
  for (const auto& row : database.rows(
           "SELECT attname, atttypid, atttypmod, has_column_privilege(attrelid, attnum, 'SELECT') "
           "FROM pg_attribute WHERE attrelid = " +
           id + " AND attnum > 0 AND NOT attisdropped ORDER BY attnum")) {
    if (row[3] != "t") relation.closed_columns.push_back(relation.names.size());
    relation.names.push_back(row[0]);
    relation.references.push_back(database.identifier(row[0]));
    columns.push_back({row[0], static_cast<TypeId>(std::stoul(row[1])), std::stoi(row[2])});
  }
  relation.types = base_types(database, columns);
  relation.row_type = database.value("SELECT reltype::regtype FROM pg_class WHERE oid = " + id);
  relation.foreign_keys = foreign_keys(database, id, relation.names);
  return relation;
}

Relation query_relation(Database& database, const std::string& query) {
  // The line break ends a comment.
  const std::string body = "(" + query.substr(0, query.find_last_not_of("; \t\r\n") + 1) + "\n)";
  Relation relation;
  try {
    const auto columns = database.describe("SELECT * FROM " + body + " AS edges");
    relation.types = base_types(database, columns);
    for (const ResultColumn& column : columns) {
      relation.names.push_back(column.name);
      relation.references.push_back("column" + std::to_string(relation.names.size()));
    }
  } catch (const Error& error) {
    if (!error.hint().empty()) throw;
    throw Error(error.code(), error.what(), "--query must be one SELECT that runs by itself.");
  }
  relation.from = body + " AS edges (" + joined(relation.references) + ")";
  return relation;
}

std::string where_tracked(Database& database, const std::string& schema, const std::string& name,
                          const std::optional<std::string>& owner, const Error& none,
                          const Error& several) {
  std::string named = " WHERE name = " + database.literal(name);
  if (owner) named += " AND owner = " + database.literal(*owner);
  if (schema.empty()) throw Error(none);
  const auto owners = database.rows("SELECT DISTINCT owner = current_user::text, owner FROM " +
                                    schema + ".hccc_runs" + named + " ORDER BY 1 DESC");
  if (owners.empty()) throw Error(none);
  if (owners.size() > 1 && owners[0][0] != "t") throw Error(several);
  return named + " AND owner = " + database.literal(owners[0][1]);
}

}  // namespace hccc::cli
