#include "cli/server/server_ids.hpp"

#include "base/names.hpp"
#include "files/values/numbers.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

bool is_among(TypeId type, std::initializer_list<TypeId> types) {
  return std::ranges::count(types, type) > 0;
}

// The type that `=` would compare them in.
TypeId common_type(Database& database, const Relation& edges, const ServerIds& ids, TypeId source,
                   TypeId target) {
  if (source == target) return source;
  const std::initializer_list<TypeId> padded = {type_id::kChar, type_id::kVarchar};
  if (is_among(source, padded) && is_among(target, padded)) return type_id::kChar;
  try {
    database.describe("SELECT " + ids.source + " = " + ids.target + " FROM " + edges.from);
  } catch (const Error& error) {
    if (std::string_view(error.code()) != sqlstate::kUndefinedFunction) throw;
    throw Error(sqlstate::kTypeMismatch, "cannot compare the source with the target",
                "Cast both columns to one type, such as text, in --query.", error.what());
  }
  const bool are_rows = database.value("SELECT typtype IN ('c', 'p') FROM pg_type WHERE oid = " +
                                       std::to_string(source)) == "t";
  if (are_rows) return source != type_id::kRecord ? source : target;
  return database
      .describe("SELECT coalesce(" + ids.source + ", " + ids.target + ") FROM " + edges.from)[0]
      .type;
}

// A column's own collation goes before the default. Gives its name and whether it is deterministic.
std::vector<std::string> common_collation(Database& database, const Relation& edges,
                                          const ServerIds& ids) {
  return database
      .rows("SELECT c.oid::regcollation, collisdeterministic FROM (SELECT) one LEFT JOIN (SELECT " +
            ids.source + " AS s, " + ids.target + " AS t FROM " + edges.from +
            " LIMIT 0) e ON false, LATERAL (VALUES (1, pg_collation_for(s)), "
            "(2, pg_collation_for(t))) v (side, name), pg_collation c "
            "WHERE c.oid = name::regcollation ORDER BY collname = 'default', side")
      .at(0);
}

ServerIds describe_pair(Database& database, const Relation& edges, std::size_t source,
                        std::size_t target) {
  ServerIds ids;
  ids.source = edges.references[source];
  ids.target = edges.references[target];
  const TypeId type =
      common_type(database, edges, ids, edges.types[source].id, edges.types[target].id);
  if (is_among(type, {type_id::kSmallint, type_id::kInteger, type_id::kBigint})) {
    ids.order = ServerIds::Order::kByValue;
    ids.type = "bigint";
    return ids;
  }
  if (type == type_id::kRecord) return ids;

  const std::vector<std::string> facts = database.rows(
      "SELECT format_type(oid, -1), typtype = 'c', typcollation <> 0, "
      "current_setting('server_encoding') FROM pg_type WHERE oid = " +
      std::to_string(type))[0];
  ids.type = facts[0];
  for (std::string* column : {&ids.source, &ids.target}) {
    *column = facts[1] == "t" ? ids.converted(*column) : *column + "::" + ids.type;
  }
  if (type == type_id::kUuid) ids.order = ServerIds::Order::kByBytes;
  if (facts[2] != "t") return ids;

  const std::vector<std::string> collation = common_collation(database, edges, ids);
  ids.rank_collation = " COLLATE " + collation[0];
  if (collation[1] == "t" && is_among(type, {type_id::kText, type_id::kVarchar, type_id::kChar})) {
    ids.list_collation = std::exchange(ids.rank_collation, " COLLATE \"C\"");
    // In another encoding, the server's bytes are not in the order of the UTF-8 that arrives here.
    if (facts[3] == "UTF8") ids.order = ServerIds::Order::kByBytes;
  }
  return ids;
}

// NULL if any part is.
std::string row_of(const Relation& edges, std::span<const std::size_t> columns,
                   std::span<const ServerIds> parts, std::string ServerIds::*end) {
  const auto is_there = [&](std::size_t column) {
    return edges.references[column] + " IS NOT NULL";
  };
  const auto field = [&](const ServerIds& part) {
    const char* cast = part.order == ServerIds::Order::kByValue ? "::bigint" : "::text";
    return part.*end + (part.is_ranked() ? "" : cast) + part.rank_collation;
  };
  return fmt::format("CASE WHEN {} THEN ROW({}) END", joined(columns, " AND ", is_there),
                     joined(parts, ", ", field));
}

}  // namespace

ServerIds describe_ids(Database& database, const Relation& edges, const IdColumns& ends) {
  std::vector<ServerIds> parts;
  parts.reserve(ends.source.size());
  for (std::size_t i = 0; i < ends.source.size(); ++i) {
    parts.push_back(describe_pair(database, edges, ends.source[i], ends.target[i]));
  }
  if (parts.size() == 1) return parts[0];
  ServerIds ids;
  if (std::ranges::none_of(parts, &ServerIds::is_ranked)) ids.order = ServerIds::Order::kByBytes;
  ids.source = row_of(edges, ends.source, parts, &ServerIds::source);
  ids.target = row_of(edges, ends.target, parts, &ServerIds::target);
  ids.parts = std::move(parts);
  return ids;
}

VertexSorter sorter_on_server(Database& database, const ServerIds& ids, const IdSpace& space) {
  const std::vector<ServerIds> parts = ids.parts.empty() ? std::vector{ids} : ids.parts;
  if (std::ranges::all_of(parts, &std::string::empty, &ServerIds::list_collation)) return {};
  return [&database, &space, parts](std::span<VertexId> vertices) {
    std::vector<std::string> lists(parts.size());
    for (const VertexId v : vertices) {
      const std::vector<std::string> texts =
          parts.size() > 1 ? split_row_id(space.text(v)) : std::vector{space.text(v)};
      for (std::size_t i = 0; i < parts.size(); ++i) {
        lists[i].append(lists[i].empty() ? "" : ",").append(database.literal(texts.at(i)));
      }
    }
    std::string arrays;
    std::string names;
    std::string order;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::string name = "p" + std::to_string(i);
      const ServerIds& part = parts[i];
      arrays += (i > 0 ? ", ARRAY[" : "ARRAY[") + lists[i] + "]::text[]";
      names += name + ", ";
      order += part.converted(name) +
               (part.list_collation.empty() ? part.rank_collation : part.list_collation) + ", ";
    }
    const Vector<VertexId> unsorted(vertices.begin(), vertices.end());
    std::size_t next = 0;
    database.stream(
        "SELECT n - 1 FROM unnest(" + arrays + ") WITH ORDINALITY u (" + names + "n) ORDER BY " +
            order + "n",
        [&](Values row) { vertices[next++] = unsorted[plain_integer(row[0]).value()]; });
  };
}

}  // namespace hccc::cli
