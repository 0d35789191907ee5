#include "cli/server/table_edges.hpp"

#include "cli/commands/local_run.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/text.hpp"
#include "cli/server/server_ids.hpp"

namespace hccc::cli {
namespace {

constexpr std::size_t kRankDigits = 12;

// A time, amount, key or cost column.
struct ValueColumn {
  std::string sql = "NULL";
  ValueKind kind = ValueKind::kOther;
  bool has_zone = false;

  // Dates and timestamps as seconds since 1970.
  std::string as_number() const {
    const bool is_moment = kind == ValueKind::kDate || kind == ValueKind::kTimestamp;
    return is_moment ? "extract(epoch FROM " + sql + ")" : sql;
  }
};

ValueColumn value_column(Database& database, const Relation& relation, std::size_t position) {
  using namespace type_id;
  ValueColumn column{relation.references[position]};
  const TypeId type = database.describe("SELECT " + column.sql + " FROM " + relation.from)[0].type;
  constexpr TypeId kNumbers[] = {kSmallint, kInteger, kBigint, kReal, kDouble, kNumeric, kMoney};
  if (std::ranges::count(kNumbers, type) > 0) column.kind = ValueKind::kNumber;
  if (type == kTimestamp || type == kTimestampTz) column.kind = ValueKind::kTimestamp;
  if (type == kDate) column.kind = ValueKind::kDate;
  if (type == kMoney) column.sql += "::numeric";
  column.has_zone = type == kTimestampTz;
  return column;
}

Decimal server_interval(Database& database, const std::string& text) {
  const std::vector<std::string> parts = database.rows(
      "SELECT extract(year FROM i) * 12 + extract(month FROM i), extract(day FROM i), "
      "(extract(epoch FROM i - date_trunc('day', i)) * 1e6)::bigint FROM CAST(" +
      database.literal(text) + " AS interval) i")[0];
  return interval_seconds(std::stoll(parts[0]), std::stoll(parts[1]), std::stoll(parts[2]));
}

// Edges, costs and the ids of --through all come as rows of two ids and three values.
// Each id of --through is a part of its own, from kThroughPart on.
constexpr int kEdgePart = 0;
constexpr int kCostPart = 1;
constexpr int kThroughPart = 2;

struct PartQuery {
  int part;
  std::string first_id;
  std::string second_id;
  std::array<std::string, 3> values;
  std::string from;
};

std::string value_list(const PartQuery& query) {
  std::string sql;
  for (std::size_t i = 0; i < query.values.size(); ++i) {
    sql += ", " + query.values[i] + "::text AS v" + std::to_string(i);
  }
  return sql;
}

std::string plain_select(const PartQuery& query, const ServerIds& ids) {
  // The cast drops the padding of char(n).
  const char* cast = ids.order == ServerIds::Order::kByBytes ? "::text" : "";
  return "SELECT " + std::to_string(query.part) + ", " + query.first_id + cast + ", " +
         query.second_id + cast + value_list(query) + " FROM " + query.from;
}

// Each id comes as its rank and then one spelling, the same for all ids that equal it. It is one
// statement, so that the ranks agree even if the query gives other rows each time.
std::string ranked_select(std::span<const PartQuery> queries, const ServerIds& ids) {
  std::string all;
  for (const PartQuery& query : queries) {
    all += std::string(all.empty() ? "" : " UNION ALL ") + "SELECT " + std::to_string(query.part) +
           " AS part, n, side, id, v0, v1, v2 FROM (SELECT row_number() OVER () AS n, " +
           query.first_id + ids.rank_collation + " AS s, " + query.second_id + ids.rank_collation +
           " AS t" + value_list(query) + " FROM " + query.from +
           ") r, LATERAL (VALUES (0, s), (1, t)) x (side, id)";
  }
  return "SELECT part, max(name) FILTER (WHERE side = 0), max(name) FILTER (WHERE side = 1), "
         "max(v0), max(v1), max(v2) FROM (SELECT part, n, side, v0, v1, v2, "
         "lpad(dense_rank() OVER (ORDER BY id)::text, " +
         std::to_string(kRankDigits) +
         ", '0') || first_value(id::text COLLATE \"C\") OVER (PARTITION BY id "
         "ORDER BY part, octet_length(id::text), id::text COLLATE \"C\") AS name FROM (" +
         all + ") ids) ranked GROUP BY part, n ORDER BY part";
}

PartQuery cost_query(Database& database, const std::string& table, const ServerIds& ids) {
  const Relation costs = table_relation(database, table);
  const auto [vertex, cost] = choose_cost_columns(costs.names);
  const ValueColumn column = value_column(database, costs, cost);
  if (column.kind != ValueKind::kNumber) {
    throw Error(sqlstate::kTypeMismatch, "costs must be numbers",
                "Cast column " + shown(costs.names[cost]) + " to double precision in a view.");
  }
  const std::string id = ids.converted(costs.references[vertex]);
  return {kCostPart, id, id, {column.sql + "::float8", "NULL", "NULL"}, costs.from};
}

void add_streamed_row(Values row, LocalGraph& graph) {
  const std::int64_t part = plain_integer(row[0]).value();
  if (part == kCostPart) return graph.add_cost(row[1], row[3]);
  if (part >= kThroughPart) return graph.add_through(row[1]);
  RowValues values;
  if (!is_missing(row[3])) values.time = Decimal::parse(row[3]);
  if (!is_missing(row[4])) values.amount = Decimal::parse(row[4]);
  std::string number;
  if (!is_missing(row[5])) {
    if (graph.intake().ledger().keys_are_numbers()) number = Decimal::parse(row[5]).value().text();
    values.key = number.empty() ? row[5] : number;
  }
  graph.add_row(row[1], row[2], values);
}

std::unique_ptr<LocalGraph> read_table_edges(Database& database, const Job& job,
                                             const Relation& edges, const ServerIds& ids,
                                             Context& context) {
  const auto named = [&](const std::optional<std::string>& name) {
    return name ? value_column(database, edges, find_column(edges.names, *name)) : ValueColumn();
  };
  const ValueColumn time = named(job.options().text("time"));
  const ValueColumn amount = named(job.options().text("amount"));
  const ValueColumn key = named(job.options().text("key"));
  const bool ranked = ids.order == ServerIds::Order::kByRank;
  auto graph = std::make_unique<LocalGraph>(
      job.inquiry,
      GraphShape{ids.order == ServerIds::Order::kByValue,
                 ranked ? kRankDigits : 0,
                 {time.kind, amount.kind, key.kind},
                 time.has_zone,
                 [&](const std::string& text) { return server_interval(database, text); },
                 {}},
      context);

  const Ledger& ledger = graph->intake().ledger();
  std::vector<PartQuery> queries = {{kEdgePart,
                                     ids.source,
                                     ids.target,
                                     {time.as_number(), ledger.has_amounts() ? amount.sql : "NULL",
                                      ledger.has_keys() ? key.sql : "NULL"},
                                     edges.from}};
  if (job.costs) queries.push_back(cost_query(database, *job.costs, ids));
  int part = kThroughPart;
  for (const std::string& text : job.options().list("through")) {
    const std::string id = ids.converted(database.literal(text));
    queries.push_back({part++, id, id, {"NULL", "NULL", "NULL"}, "(SELECT) one"});
  }
  context.begin_phase("reading rows", 0);
  Meter meter(context);
  const auto add = [&](Values row) {
    add_streamed_row(row, *graph);
    context.advance(1);
    meter.add(16);
  };
  if (ranked) {
    database.stream(ranked_select(queries, ids), add);
  } else {
    for (const PartQuery& query : queries) database.stream(plain_select(query, ids), add);
  }
  database.commit();
  graph->intake().report_skipped_rows();
  return graph;
}

}  // namespace

void solve_table_locally(Database& database, const Job& job, const Relation& edges,
                         EdgeColumns ends, const Receiver& receiver, Context& context) {
  const ServerIds ids = describe_ids(database, edges, ends);
  // hccc_cover lists text in the order of its collation, which only the server knows.
  Receiver unsorted = receiver;
  std::string cover;
  if (!ids.list_collation.empty()) {
    unsorted.vertex = [&](std::string_view id) {
      cover.append(cover.empty() ? "" : ",").append(database.literal(std::string(id)));
    };
  }
  run_locally(
      job, [&] { return read_table_edges(database, job, edges, ids, context); }, unsorted, context);
  if (cover.empty()) return;
  database.stream("SELECT id FROM unnest(ARRAY[" + cover + "]) id ORDER BY id" + ids.list_collation,
                  [&](Values row) { receiver.vertex(row[0]); });
}

}  // namespace hccc::cli
