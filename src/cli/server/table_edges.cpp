#include <map>

#include "cli/base/spelling.hpp"
#include "cli/server/edge_rows.hpp"
#include "cli/server/part_queries.hpp"
#include "cli/server/row_spool.hpp"
#include "cli/server/server_work.hpp"
#include "cli/server/table_columns.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

// A time, amount, key, weight or cost column.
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

ValueColumn value_column(const Relation& relation, std::size_t position) {
  using namespace type_id;
  ValueColumn column{relation.references[position]};
  const TypeId type = relation.types[position].id;
  column.kind = kind_of_type(type);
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

class TableReader {
 public:
  TableReader(Database& database, const CommandLine& args, const Relation& edges,
              const IdColumns& ends, const std::string& schema, Context& context)
      : database_(database),
        args_(args),
        edges_(edges),
        context_(context),
        pairs_(as_pairs(database, edges, ends)),
        ids_(describe_ids(database, pairs_, ends)),
        where_(where_clause(database, edges, args.options().conditions())) {
    result_.names = edges.names;
    result_.ids = ends;
    result_.kinds = column_kinds(edges);
    if (const auto column = array_column(edges, ends))
      list_ = {*column == ends.source[0] ? 0U : 1U, kSqlArray};
    for (const std::string& name : args.options().list("per")) {
      const std::size_t column = find_column(edges.names, name);
      per_.push_back(describe_ids(database, edges, {{column}, {column}}));
    }
    plan_edges();
    if (args.command == Command::kCloses) plan_new_row();
    if (args.costs) plan_costs(*args.costs);
    if (args.baseline) plan_baseline(*args.baseline);
    for (const std::string& id : args.options().list("through")) {
      plan_lookup(Part::kVertices, "(SELECT) one", database.literal(id), "NULL");
    }
    if (const std::optional<std::string> name = args.options().text("tracked"))
      plan_tracked(schema, *name);
  }

  LocalEdges read() {
    context_.begin_phase("reading rows", 0);
    Meter meter(context_);
    // Workers would mix the elements of their rows.
    if (listed_rows_) database_.run("SET LOCAL max_parallel_workers_per_gather = 0");
    for (const std::string& statement : part_statements(queries_, ids_, per_)) {
      database_.stream(statement, [&](Values row) {
        add(without_spellings(row));
        context_.advance(1);
        meter.add(16);
      });
    }
    database_.commit();
    end_edges();
    for (const Lookup& lookup : lookups_) {
      std::string id = lookup.id;
      if (ids_.is_ranked()) id = ranks_[id].empty() ? id_spellings_->add_unranked(id) : ranks_[id];
      add_lookup(lookup.part, id,
                 lookup.cost ? std::string_view(*lookup.cost) : std::string_view());
    }
    if (spool_) result_.own_rows = std::bind_front(&RowSpool::replay, spool_);
    if (listed_rows_)
      result_.own_rows =
          std::bind_front(&ListedRows::pick, listed_rows_, args_.shown.empty(), result_.own_rows);
    result_.sort_for_output = sorter_on_server(database_, ids_, graph());
    return std::move(result_);
  }

 private:
  // An id of several columns, as text. It has no type in which the server could compare it.
  struct Lookup {
    Part part;
    std::string id;
    std::optional<std::string> cost;
  };

  // In a streamed row, after the part and the two ids.
  static constexpr std::size_t kFirstPer = 3;

  LocalGraph& graph() const { return *result_.graph; }
  std::size_t first_value() const { return kFirstPer + per_.size(); }

  // The parts of the shape that say how ids and `per` values are ordered.
  GraphShape shape_of_ids() {
    // Null unless the columns at these places hold ranks.
    const auto spellings_of = [&](const ServerIds& ids, std::initializer_list<std::size_t> places) {
      if (!ids.is_ranked()) return IdSpelling();
      const auto spellings = std::make_shared<RankSpellings>();
      for (const std::size_t place : places) ranked_columns_.emplace_back(place, spellings.get());
      return IdSpelling(std::bind_front(&RankSpellings::of, spellings));
    };
    GraphShape shape;
    shape.integer_ids = ids_.order != ServerIds::Order::kByBytes;
    shape.spelling = spellings_of(ids_, {1, 2});
    if (ids_.is_ranked()) id_spellings_ = ranked_columns_[0].second;
    for (std::size_t i = 0; i < per_.size(); ++i) {
      shape.per.push_back(
          {per_[i].order != ServerIds::Order::kByBytes, spellings_of(per_[i], {kFirstPer + i})});
    }
    if (ids_.order == ServerIds::Order::kByBytes && !ids_.parts.empty()) {
      std::vector<bool> integer_parts;
      for (const ServerIds& part : ids_.parts)
        integer_parts.push_back(part.order == ServerIds::Order::kByValue);
      shape.id_less = [integer_parts](std::string_view a, std::string_view b) {
        return row_id_less(a, b, integer_parts);
      };
    }
    return shape;
  }

  void plan_edges() {
    const auto column = [&](const std::string& name) {
      return value_column(edges_, find_column(edges_.names, name));
    };
    const auto named = [&](const char* option) {
      return args_.options().has(option) ? column(args_.options().list(option)[0]) : ValueColumn();
    };
    const ValueColumn time = named("time");
    ValueColumn amount = named("amount");
    for (const std::string& name : args_.options().list("amount")) {
      if (column(name).kind != ValueKind::kNumber) amount.kind = ValueKind::kOther;
    }
    const ValueColumn key = named("key");
    const ValueColumn weight = named("weight");
    GraphShape shape = shape_of_ids();
    shape.kinds = {time.kind, amount.kind, key.kind, weight.kind};
    shape.times_have_zones = time.has_zone;
    shape.parse_interval = [database = &database_](const std::string& text) {
      return server_interval(*database, text);
    };
    result_.graph = std::make_unique<LocalGraph>(args_.analysis, shape, context_);

    PartQuery query{Part::kEdges, pairs_.from + where_, ids_.source, ids_.target};
    for (const ServerIds& per : per_) query.per.push_back(per.source + per.rank_collation);
    const auto select = [&](bool is_used, const std::string& sql) -> std::size_t {
      if (is_used) query.values.push_back(sql);
      return is_used ? first_value() + query.values.size() - 1 : 0;
    };
    const Ledger& ledger = graph().intake().ledger();
    time_at_ = select(ledger.has_times(), time.as_number());
    const PaymentColumns& payment = graph().intake().payment_columns();
    amount_at_ = select(!payment.amounts.empty(), amount.sql);
    if (payment.amounts.size() > 1)
      second_amount_at_ = select(true, column(payment.amounts[1]).sql);
    texts_at_ = first_value() + query.values.size();
    for (const std::string& name : payment.texts) select(true, column(name).sql);
    key_at_ = select(ledger.has_keys(), key.sql);
    weight_at_ = select(graph().intake().has_weights() && !payment.gives_weights, weight.sql);
    place_at_ = select(list_.has_value(), kElementPlace);
    // Room for a cost.
    select(query.values.empty() && args_.costs, "NULL");
    if (args_.wants_own_rows()) plan_own_rows(query);
    queries_.push_back(std::move(query));
  }

  // The columns that are printed or shown come last, and go to the spool.
  void plan_own_rows(PartQuery& query) {
    spool_ = std::make_shared<RowSpool>();
    if (list_) listed_rows_ = std::make_shared<ListedRows>();
    first_own_ = first_value() + query.values.size();
    std::vector<std::string> columns;
    if (args_.shown.empty()) columns = edges_.references;
    for (const std::string& name : args_.shown) {
      columns.push_back(edges_.references[find_column(edges_.names, name)]);
    }
    for (const std::string& column : columns) {
      // A row with a list has them with its first element only.
      query.values.push_back(
          list_ ? fmt::format("CASE {} WHEN 1 THEN {} END", kElementPlace, column) : column);
    }
  }

  // As a relation with the edges' columns, so that the server reads each value in its type.
  void plan_new_row() {
    std::vector<std::string> values(edges_.names.size(), "NULL");
    for (const auto& [column, value] : place_new_row(edges_, result_.ids, args_)) {
      if (!value) continue;
      const std::string json = "{\"v\": " + json_string(*value) + "}";
      values[column] = "(SELECT v FROM jsonb_to_record(" + database_.literal(json) + ") r (v " +
                       edges_.types[column].sql + "))";
    }
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += fmt::format("::{} AS {}", edges_.types[i].sql, edges_.references[i]);
    PartQuery query = queries_[0];
    query.part = Part::kNewRow;
    query.from = "(SELECT " + joined(values) + ") new_row" + where_;
    queries_.push_back(std::move(query));
  }

  void plan_costs(const std::string& table) {
    const Relation costs = table_relation(database_, table);
    const auto [vertex, cost] = choose_cost_columns(costs.names);
    const ValueColumn column = value_column(costs, cost);
    if (column.kind != ValueKind::kNumber) {
      throw Error(sqlstate::kTypeMismatch, "costs must be numbers",
                  "Cast column " + shown(costs.names[cost]) + " to double precision in a view.");
    }
    plan_lookup(Part::kCosts, costs.from, costs.references[vertex], column.sql + "::float8");
  }

  void plan_baseline(const std::string& path) {
    const bool are_text = !ids_.rank_collation.empty() || !ids_.parts.empty();
    result_.baseline = std::make_shared<Baseline>(
        read_baseline(path, {edges_.names, result_.ids, list_, are_text}));
    const StringList& ids = result_.baseline->ids;
    std::string list;
    for (std::size_t i = 0; i < ids.size(); ++i)
      list.append(i > 0 ? "," : "").append(database_.literal(std::string(ids[i])));
    plan_lookup(Part::kVertices, "unnest(ARRAY[" + list + "]::text[]) known (id)", "id", "NULL");
  }

  void plan_tracked(const std::string& schema, const std::string& name) {
    const std::string named =
        where_tracked(database_, schema, name, args_.options().text("tracked_owner"),
                      {"42704", "tracked cover " + shown(name) + " does not exist",
                       "hccc_track makes one, in a database that has the extension."},
                      {sqlstate::kInvalidParameter, "several roles track a cover " + shown(name),
                       "Name the role whose cover you mean in --tracked-owner."});
    plan_lookup(Part::kVertices, schema + ".hccc_current" + named, "vertex", "NULL");
  }

  // Asks for the vertices that `id` names. Without a type to compare them in, they wait in
  // lookups_.
  void plan_lookup(Part part, const std::string& from, const std::string& id,
                   const std::string& cost) {
    if (!ids_.type.empty() || (ids_.parts.empty() && part == Part::kCosts)) {
      queries_.push_back({part, from, ids_.converted(id), ids_.converted(id), {cost}});
      return;
    }
    database_.stream("SELECT " + id + "::text, " + cost + " FROM " + from, [&](Values row) {
      if (is_missing(row[0])) return graph().add_cost(row[0], row[1]);
      lookups_.push_back({part, respelt_row_id(row[0]), text_of(row[1])});
      if (ids_.is_ranked()) ranks_[lookups_.back().id];
    });
  }

  void add_lookup(Part part, std::string_view id, std::string_view cost) const {
    if (part == Part::kCosts) return graph().add_cost(id, cost);
    graph().add_through(id);
  }

  // The notices are about the table alone, without the new row.
  void end_edges() {
    if (std::exchange(edges_ended_, true)) return;
    graph().intake().report_skipped_rows();
    graph().settled_intake().report_lack_of_edges();
    if (!graph().settled_intake().ends_are_disjoint() || args_.command == Command::kCloses) return;
    context_.notice(no_shared_value(column_facts(edges_), result_.ids));
  }

  Values without_spellings(Values row) const {
    const Values rest = row.subspan(ranked_columns_.size());
    for (std::size_t i = 0; i < ranked_columns_.size(); ++i)
      ranked_columns_[i].second->add(rest[ranked_columns_[i].first], row[i]);
    return rest;
  }

  void add(Values row) {
    const auto part = static_cast<Part>(plain_integer(row[0]).value());
    if (part != Part::kEdges) end_edges();
    if (part == Part::kCosts) return add_lookup(part, row[1], row[first_value()]);
    if (part == Part::kVertices) return add_lookup(part, row[1], {});
    const bool is_empty_list = list_ && row[place_at_] == "0";
    if (is_empty_list) graph().add_vertex(row[2 - list_->end]);
    const bool taken = !is_empty_list && add_edge(row);
    if (part == Part::kNewRow) result_.took_new_row = taken;
    const bool starts_row = list_ ? row[place_at_] == "1" : taken;
    if (spool_ && starts_row) spool_->keep(row.subspan(first_own_));
    if (listed_rows_ && starts_row) listed_rows_->add_row();
    if (listed_rows_ && taken) listed_rows_->add_edge();
    if (!taken || ranks_.empty()) return;
    for (const std::string_view rank : {row[1], row[2]}) {
      const auto found = ranks_.find(id_spellings_->of(rank));
      if (found != ranks_.end()) found->second = rank;
    }
  }

  bool add_edge(Values row) const {
    const auto number = [&](std::size_t at) {
      return at == 0 || is_missing(row[at]) ? std::nullopt : Decimal::parse(row[at]);
    };
    RowValues values{number(time_at_), number(amount_at_), std::nullopt};
    if (const std::optional<Decimal> weight = number(weight_at_))
      values.weight = weight->to_double();
    std::string key;
    if (key_at_ > 0 && !is_missing(row[key_at_])) {
      key = graph().intake().ledger().keys_are_numbers() ? number(key_at_).value().text()
                                                         : row[key_at_];
      values.key = key;
    }
    BookedValues booked;
    booked.second_amount = number(second_amount_at_);
    booked.texts = row.subspan(texts_at_, graph().intake().payment_columns().texts.size());
    return graph().add_row(row[1], row[2], values, booked, row.subspan(kFirstPer, per_.size()));
  }

  Database& database_;
  const CommandLine& args_;
  const Relation& edges_;
  Context& context_;
  Relation pairs_;
  std::optional<ListEnd> list_;
  ServerIds ids_;
  std::string where_;
  std::vector<ServerIds> per_;
  std::vector<PartQuery> queries_;
  // Where these stand in a streamed row. 0 if they are not read.
  std::size_t time_at_ = 0;
  std::size_t amount_at_ = 0;
  std::size_t second_amount_at_ = 0;
  std::size_t texts_at_ = 0;
  std::size_t key_at_ = 0;
  std::size_t weight_at_ = 0;
  std::size_t place_at_ = 0;
  std::size_t first_own_ = 0;
  std::vector<Lookup> lookups_;
  // Of each of their ids, where ids are ranked. Empty if no edge has it.
  std::map<std::string, std::string, std::less<>> ranks_;
  // Where ranks stand in a streamed row. The graph's shape owns the spellings.
  std::vector<std::pair<std::size_t, RankSpellings*>> ranked_columns_;
  RankSpellings* id_spellings_ = nullptr;
  std::shared_ptr<RowSpool> spool_;
  std::shared_ptr<ListedRows> listed_rows_;
  bool edges_ended_ = false;
  LocalEdges result_;
};

}  // namespace

LocalEdges read_table_edges(Database& database, const CommandLine& args, const Relation& edges,
                            const IdColumns& ends, const std::string& schema, Context& context) {
  return TableReader(database, args, edges, ends, schema, context).read();
}

}  // namespace hccc::cli
