#include "cli/server/part_queries.hpp"

#include "base/names.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

std::string value_list(const PartQuery& query, std::size_t count) {
  std::string sql;
  for (std::size_t i = 0; i < count; ++i) {
    sql += fmt::format(", {}::text AS v{}", i < query.values.size() ? query.values[i] : "NULL", i);
  }
  return sql;
}

std::string per_value(const PartQuery& query, std::size_t i) {
  return query.per.empty() ? "NULL" : query.per[i];
}

// The cast drops the padding of char(n).
std::string unpadded(const ServerIds& ids) {
  return ids.order == ServerIds::Order::kByBytes ? "::text" : "";
}

std::string rank_of(const std::string& value) {
  return fmt::format("CASE WHEN {0}::text IS NOT NULL THEN dense_rank() OVER (ORDER BY {0}) END",
                     value);
}

// One spelling, the same for all values that equal it.
std::string spelling_of(const std::string& value) {
  return fmt::format(R"(first_value({0}::text COLLATE "C") OVER (PARTITION BY {0} )"
                     R"(ORDER BY part, octet_length({0}::text), {0}::text COLLATE "C"))",
                     value);
}

// With the columns part, q and n for the order, the ids s and t, g0 and on, and v0 and on.
std::string all_parts(std::span<const PartQuery> queries, const ServerIds& ids,
                      std::size_t per_count) {
  return joined(queries, " UNION ALL ", [&](const PartQuery& query) {
    std::string sql = fmt::format(
        "SELECT {0} AS part, {1} AS q, row_number() OVER () AS n, {2}{4} AS s, {3}{4} AS t",
        static_cast<int>(query.part), &query - queries.data(), query.first_id, query.second_id,
        ids.rank_collation);
    for (std::size_t i = 0; i < per_count; ++i)
      sql += fmt::format(", {} AS g{}", per_value(query, i), i);
    return sql + value_list(query, queries[0].values.size()) + " FROM " + query.from;
  });
}

// One statement, so that the ranks agree even if the query gives other rows each time.
std::string ranked_statement(std::span<const PartQuery> queries, const ServerIds& ids,
                             std::span<const ServerIds> per) {
  // By name. Those that lead the row, and those that follow the ids.
  std::vector<std::string> spellings;
  std::vector<std::string> values;
  std::string computed;
  for (std::size_t i = 0; i < per.size(); ++i) {
    const std::string& name = values.emplace_back(fmt::format("g{}", i));
    computed +=
        fmt::format(", {} AS {}", per[i].is_ranked() ? rank_of(name) : name + "::text", name);
    if (per[i].is_ranked())
      computed +=
          fmt::format(", {} AS {}", spelling_of(name), spellings.emplace_back(name + "_text"));
  }
  for (std::size_t i = 0; i < queries[0].values.size(); ++i)
    computed += ", " + values.emplace_back(fmt::format("v{}", i));
  const std::string rows = fmt::format("(SELECT part, q, n, s, t{} FROM ({}) parts) r", computed,
                                       all_parts(queries, ids, per.size()));
  std::vector<std::string> columns;
  const auto add = [&](const std::vector<std::string>& names) {
    for (const std::string& name : names)
      columns.push_back(ids.is_ranked() ? "max(" + name + ")" : name);
  };
  const auto add_ends = [&](const char* name) {
    for (const int side : {0, 1})
      columns.push_back(fmt::format("max({}) FILTER (WHERE side = {})", name, side));
  };
  if (ids.is_ranked()) add_ends("id_text");
  add(spellings);
  add({"part"});
  ids.is_ranked() ? add_ends("id_rank") : add({"s" + unpadded(ids), "t" + unpadded(ids)});
  add(values);
  if (!ids.is_ranked())
    return fmt::format("SELECT {} FROM {} ORDER BY q, n", joined(columns), rows);
  // Both ends are ranked as one column, so each row is split in two and then joined again.
  return fmt::format(
      "SELECT {} FROM (SELECT r.*, side, {} AS id_rank, {} AS id_text FROM {}, "
      "LATERAL (VALUES (0, s), (1, t)) x (side, id)) ranked GROUP BY q, n ORDER BY q, n",
      joined(columns), rank_of("id"), spelling_of("id"), rows);
}

}  // namespace

void RankSpellings::add(std::string_view rank, std::string_view spelling) {
  if (is_missing(rank)) return;
  const auto at = static_cast<std::size_t>(plain_integer(rank).value());
  if (at >= places_.size()) places_.resize(at + 1);
  if (places_[at] > 0) return;
  spellings_.push_back(spelling);
  places_[at] = spellings_.size();
}

std::string RankSpellings::add_unranked(std::string_view spelling) {
  std::string rank = std::to_string(places_.size());
  add(rank, spelling);
  return rank;
}

std::string_view RankSpellings::of(std::string_view rank) const {
  return spellings_[places_[plain_integer(rank).value()] - 1];
}

std::vector<std::string> part_statements(std::span<const PartQuery> queries, const ServerIds& ids,
                                         std::span<const ServerIds> per) {
  if (ids.is_ranked() || std::ranges::any_of(per, &ServerIds::is_ranked)) {
    return {ranked_statement(queries, ids, per)};
  }
  std::vector<std::string> statements;
  for (const PartQuery& query : queries) {
    std::string& sql = statements.emplace_back(
        fmt::format("SELECT {0}, {1}{3}, {2}{3}", static_cast<int>(query.part), query.first_id,
                    query.second_id, unpadded(ids)));
    for (std::size_t i = 0; i < per.size(); ++i)
      sql += ", " + per_value(query, i) + unpadded(per[i]);
    sql += value_list(query, query.values.size()) + " FROM " + query.from;
  }
  return statements;
}

}  // namespace hccc::cli
