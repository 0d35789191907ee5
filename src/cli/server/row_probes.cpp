#include "cli/server/row_probes.hpp"

#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "cli/edges/local_graph.hpp"
#include "cli/server/edge_rows.hpp"
#include "cli/server/server_ids.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

// What follows SELECT, for the rows that meet the conditions and have both ends. Further conditions
// may follow it. An empty array is an end.
std::string from_rows_with_ends(Database& database, const Relation& edges, const Relation& pairs,
                                const IdColumns& ends, const Options& options) {
  std::string values = "0";
  for (const std::vector<std::size_t>& end : {ends.source, ends.target}) {
    for (const std::size_t column : end) values += ", " + edges.references[column];
  }
  const std::string where = where_clause(database, edges, options.conditions());
  return "FROM " + pairs.from + (where.empty() ? " WHERE" : where + " AND") + " num_nulls(" +
         values + ") = 0";
}

// The condition that a row has every value that the rule needs.
std::string is_complete(const Relation& edges, const Options& options) {
  std::string values = "0";
  for (const std::string_view option : {"time", "amount", "per"}) {
    if (option == "amount" && !options.has("tolerance")) continue;
    for (const std::string& name : options.list(option)) {
      const std::string& column = edges.references[find_column(edges.names, name)];
      values += ", " + (option == "per" ? column : "nullif(" + column + "::text, 'NaN')");
    }
  }
  return "num_nulls(" + values + ") = 0";
}

}  // namespace

void notice_unusable_rows(Database& database, const Relation& edges, const IdColumns& ends,
                          const Options& options) {
  const Relation pairs = as_pairs(database, edges, ends);
  std::string rows = from_rows_with_ends(database, edges, pairs, ends, options);
  if (const auto list = array_column(edges, ends))
    rows +=
        fmt::format(" AND ({} = 0 OR num_nulls({}) = 0)", kElementPlace, pairs.references[*list]);
  const auto has_row = [&](const std::string& condition) {
    return database.value("SELECT EXISTS (SELECT " + rows + " AND " + condition + ")") == "t";
  };
  if (!has_row(is_complete(edges, options))) show_notice(nothing_read());
  if (has_row("NOT " + is_complete(edges, options)))
    show_notice({notice_kind::kSkippedRows, "a row lacks a value in a column that is used"});
}

void notice_unknown_ids(Database& database, const Relation& edges, const IdColumns& ends,
                        const Options& options, const std::set<std::string>& ids) {
  if (ids.empty()) return;
  const Relation pairs = as_pairs(database, edges, ends);
  const ServerIds spelling = describe_ids(database, pairs, ends);
  // Rows without a named type can be compared only as text.
  const bool as_text = spelling.type.empty();
  const std::string list = joined(ids, ", ", [&](const std::string& id) {
    return database.literal(as_text ? respelt_row_id(id) : id);
  });
  const std::string rows = from_rows_with_ends(database, edges, pairs, ends, options) + " AND " +
                           is_complete(edges, options);
  const auto is_not_in = [&](const std::string& end) {
    return "NOT EXISTS (SELECT FROM (SELECT " + end + (as_text ? "::text " : " ") + rows +
           ") ends (id) WHERE ends.id = " + spelling.converted("wanted.id") + ")";
  };
  const std::string query =
      "SELECT id FROM unnest(ARRAY[" + list + "]::text[]) WITH ORDINALITY wanted (id, n) WHERE " +
      is_not_in(spelling.source) + " AND " + is_not_in(spelling.target) + " ORDER BY n";
  try {
    for (const auto& row : database.rows(query)) show_notice(unknown_id(row[0]));
  } catch (const Error& error) {
    show_notice({notice_kind::kUnknownId,
                 "could not look up the ids of --through: " + std::string(error.what())});
  }
}

}  // namespace hccc::cli
