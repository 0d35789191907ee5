#include "cli/server/part_queries.hpp"

namespace hccc::cli {
namespace {

std::string part_number(const PartQuery& query) {
  return std::to_string(static_cast<int>(query.part));
}

std::string value_list(const PartQuery& query, std::size_t count) {
  std::string sql;
  for (std::size_t i = 0; i < count; ++i) {
    sql += ", " + (i < query.values.size() ? query.values[i] : "NULL") + "::text AS v" +
           std::to_string(i);
  }
  return sql;
}

std::string per_value(const PartQuery& query, std::size_t i) {
  return query.per.empty() ? "NULL" : query.per[i];
}

bool is_ranked(const ServerIds& ids) {
  return ids.order == ServerIds::Order::kByRank;
}

// The cast drops the padding of char(n).
std::string unpadded(const ServerIds& ids) {
  return ids.order == ServerIds::Order::kByBytes ? "::text" : "";
}

// The value's rank and then one spelling, the same for all values that equal it.
std::string rank_and_spelling(const std::string& value) {
  const std::string text = value + "::text COLLATE \"C\"";
  return "lpad(dense_rank() OVER (ORDER BY " + value + ")::text, " + std::to_string(kRankDigits) +
         ", '0') || first_value(" + text + ") OVER (PARTITION BY " + value +
         " ORDER BY part, octet_length(" + value + "::text), " + text + ")";
}

// One statement, so that the ranks agree even if the query gives other rows each time.
std::string ranked_statement(std::span<const PartQuery> queries, const ServerIds& ids,
                             std::span<const ServerIds> per) {
  const std::size_t count = queries[0].values.size();
  std::string all;
  for (const PartQuery& query : queries) {
    all += std::string(all.empty() ? "" : " UNION ALL ") + "SELECT " + part_number(query) +
           " AS part, " + std::to_string(&query - queries.data()) +
           " AS q, row_number() OVER () AS n, " + query.first_id + ids.rank_collation + " AS s, " +
           query.second_id + ids.rank_collation + " AS t";
    for (std::size_t i = 0; i < per.size(); ++i) {
      all += ", " + per_value(query, i) + " AS g" + std::to_string(i);
    }
    all += value_list(query, count) + " FROM " + query.from;
  }
  std::string values;
  std::string picked;
  std::string ranked_values;
  for (std::size_t i = 0; i < per.size(); ++i) {
    const std::string name = "g" + std::to_string(i);
    values += ", " + name;
    ranked_values +=
        ", " + (is_ranked(per[i]) ? rank_and_spelling(name) : name + "::text") + " AS " + name;
    picked += ", max(" + name + ")";
  }
  for (std::size_t i = 0; i < count; ++i) {
    const std::string name = "v" + std::to_string(i);
    values += ", " + name;
    ranked_values += ", " + name;
    picked += ", max(" + name + ")";
  }
  if (!is_ranked(ids)) {
    return "SELECT part, s" + unpadded(ids) + ", t" + unpadded(ids) + ranked_values + " FROM (" +
           all + ") parts ORDER BY q, n";
  }
  return "SELECT part, max(name) FILTER (WHERE side = 0), max(name) FILTER (WHERE side = 1)" +
         picked + " FROM (SELECT part, q, n, side" + values + ", " + rank_and_spelling("id") +
         " AS name FROM (SELECT part, q, n, s, t" + ranked_values + " FROM (" + all +
         ") parts) r, LATERAL (VALUES (0, s), (1, t)) x (side, id)) ranked GROUP BY q, n, part "
         "ORDER BY q, n";
}

}  // namespace

std::vector<std::string> part_statements(std::span<const PartQuery> queries, const ServerIds& ids,
                                         std::span<const ServerIds> per) {
  if (is_ranked(ids) || std::ranges::any_of(per, is_ranked)) {
    return {ranked_statement(queries, ids, per)};
  }
  std::vector<std::string> statements;
  for (const PartQuery& query : queries) {
    std::string& sql =
        statements.emplace_back("SELECT " + part_number(query) + ", " + query.first_id +
                                unpadded(ids) + ", " + query.second_id + unpadded(ids));
    for (std::size_t i = 0; i < per.size(); ++i)
      sql += ", " + per_value(query, i) + unpadded(per[i]);
    sql += value_list(query, query.values.size()) + " FROM " + query.from;
  }
  return statements;
}

}  // namespace hccc::cli
