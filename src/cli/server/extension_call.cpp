#include <nlohmann/json.hpp>
#include <set>

#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "cli/base/spelling.hpp"
#include "cli/server/edge_rows.hpp"
#include "cli/server/server_ids.hpp"
#include "cli/server/server_work.hpp"
#include "cli/server/table_columns.hpp"
#include "files/values/row_ids.hpp"

namespace hccc::cli {
namespace {

std::string conditions_json(std::span<const Condition> conditions) {
  nlohmann::json by_column;
  for (const Condition& condition : conditions) {
    nlohmann::json& list = by_column[condition.column][std::string(sign_of(condition.comparison))];
    list = condition.values;
    if (condition.lists_null) list.push_back(nullptr);
  }
  return by_column.dump();
}

std::string rates_json(std::span<const std::string> rates) {
  nlohmann::json by_currency;
  for (const std::string& rate : rates)
    by_currency[std::string(split_rate(rate).first)] = split_rate(rate).second;
  return by_currency.dump();
}

std::string value_json(const Option& option, const Options& options) {
  using enum OptionType;
  const std::vector<std::string>& values = options.list(option.name);
  if (option.type == kConditions) return conditions_json(options.conditions());
  if (option.type == kRates) return rates_json(values);
  const bool is_bare = option.type == kFlag || option.type == kWhole || option.type == kDuration ||
                       option.type == kShares;
  const std::string list = is_bare ? joined(values) : joined(values, ", ", json_string);
  return values.size() > 1 || option.type == kIds ? "[" + list + "]" : list;
}

std::string options_json(const Options& options) {
  std::vector<std::string> members;
  if (shows_progress()) members.emplace_back("\"progress\": true");
  for (const Option& option : all_options()) {
    if (options.is_off(option.name)) members.push_back(in_quotes(option.name) + ": false");
    // An id of one column is passed as an argument.
    if (options.list(option.name).size() >
        (option.name == "source" || option.name == "target" ? 1 : 0))
      members.push_back(in_quotes(option.name) + ": " + value_json(option, options));
  }
  return "{" + joined(members) + "}";
}

// Names the pick, so that the extension gives no notice of others. Columns of a query may share a
// name.
Options with_named_ends(Options options, const Relation& edges, const IdColumns& ends) {
  if (ends.source.size() > 1) return options;
  const std::string& source = edges.names[ends.source[0]];
  const std::string& target = edges.names[ends.target[0]];
  if (std::ranges::count(edges.names, source) + std::ranges::count(edges.names, target) == 2) {
    options.set("source", {source});
    options.set("target", {target});
  }
  return options;
}

std::string new_row_json(const Relation& edges, const PlacedValues& values) {
  nlohmann::json row = nlohmann::json::object();
  for (const auto& [column, value] : values)
    row[edges.names[column]] = value ? nlohmann::json(*value) : nlohmann::json();
  return row.dump();
}

std::string call_arguments(Database& database, const CommandLine& args, const Relation& edges,
                           const IdColumns& ends) {
  const Question question = args.analysis.question;
  // Names would fix the direction of an order.
  const Options options = question == kOrder && ends.target_is_prerequisite
                              ? args.options()
                              : with_named_ends(args.options(), edges, ends);
  std::string sql = "options => " + database.literal(options_json(options));
  if (question != kOrder) {
    sql += ", k => " + (args.analysis.k ? std::to_string(*args.analysis.k) : "NULL") +
           ", min_length => " + std::to_string(args.analysis.min_length);
  }
  const auto add = [&](const char* name, const std::optional<std::string>& value) {
    if (value) sql.append(", ").append(name).append(" => ").append(database.literal(*value));
  };
  if (question == kRows) {
    sql += ", row_type => NULL::" + edges.row_type;
  } else {
    add("edges", args.table);
  }
  add("query", args.query);
  if (question == kCloses) add("new_row", new_row_json(edges, place_new_row(edges, ends, args)));
  for (const char* end : {"source", "target"}) {
    if (options.list(end).size() == 1) add(end, options.text(end));
  }
  add("costs", args.costs);
  if (args.analysis.has(Trait::kCoversVertices) || args.analysis.has(Trait::kCutsEdges))
    add("algorithm", args.analysis.algorithm);
  return sql;
}

std::uint64_t count_of(std::string_view text) {
  return std::stoull(std::string(text));
}

double real_of(std::string_view text) {
  return std::strtod(std::string(text).c_str(), nullptr);
}

Summary parse_summary(Values row) {
  const auto real = [&](std::size_t i) { return real_of(row[i]); };
  return {{count_of(row[0]), count_of(row[1]), count_of(row[2]), count_of(row[3]), real(4), real(5),
           row[6] == "t", real(7), real(8), real(9)},
          count_of(row[10])};
}

HopText parse_hop(Values fields) {
  HopText hop{std::string(fields[0]), text_of(fields[1]), text_of(fields[2]), text_of(fields[3])};
  // The server writes times in the session's zone, which the user's query may rely on.
  const auto moment = hop.time ? read_moment(*hop.time, DateOrder::kYearFirst) : std::nullopt;
  if (moment && moment->has_zone) write_moment(*moment, *hop.time);
  return hop;
}

// One row a hop, in order. The server takes the JSON apart, so no amount passes through a float.
// `on_ring` gets each ring's hops, and the values of `columns`, which has a comma before each.
void stream_rings(Database& database, const std::string& call, const std::string& ring,
                  const std::string& columns,
                  const std::function<void(std::vector<HopText>, Values)>& on_ring) {
  std::vector<HopText> hops;
  database.stream(
      fmt::format(
          "SELECT id, hop->>'key', hop->>'time', hop->>'amount', "
          "coalesce(n = cardinality({0}), true){1} FROM {2} LEFT JOIN LATERAL ROWS FROM "
          "(unnest({0}), jsonb_array_elements(hops)) WITH ORDINALITY h (id, hop, n) ON true",
          ring, columns, call),
      [&](Values row) {
        if (!is_missing(row[0])) hops.push_back(parse_hop(row));
        if (row[4] == "t") on_ring(std::exchange(hops, {}), row.subspan(5));
      });
}

void stream_witnesses(Database& database, const std::string& call, const Receiver& receiver) {
  stream_rings(database, call, "witness", ", rank, vertex, cycles, cycles_exact",
               [&](std::vector<HopText> hops, Values row) {
                 receiver.finding({count_of(row[0]), std::string(row[1]), count_of(row[2]),
                                   row[3] == "t", std::move(hops)});
               });
}

void stream_findings(Database& database, const std::string& call, const Receiver& receiver) {
  stream_rings(database, call, "cycle", "", [&](std::vector<HopText> hops, Values /*row*/) {
    receiver.finding({.hops = std::move(hops)});
  });
}

void stream_leads(Database& database, const std::string& call, const Receiver& receiver) {
  // One row a hop, as above.
  std::vector<LapHop> hops;
  database.stream(
      "SELECT coalesce(id, hop->>'source'), hop->>'key', hop->>'time', hop->>'amount', "
      "CASE WHEN n <= length THEN cycle[n % length + 1] ELSE hop->>'target' END, "
      "coalesce(hop->>'lap', '1'), hop->>'currency', "
      "n = coalesce(jsonb_array_length(hops), length), "
      "rank, score, by_chance, length, amount, reason FROM " +
          call +
          ", ROWS FROM (unnest(cycle), jsonb_array_elements(hops)) WITH ORDINALITY h (id, hop, n)",
      [&](Values row) {
        hops.push_back({parse_hop(row), std::string(row[4]), count_of(row[5]), text_of(row[6])});
        if (row[7] != "t") return;
        receiver.lead({count_of(row[8]), real_of(row[9]), real_of(row[10]), count_of(row[11]),
                       std::exchange(hops, {}), text_of(row[12]), std::string(row[13])});
      });
}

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

// The extension's results do not answer the next two questions. Each reads the edges again, so it
// is asked only where there is a doubt.
//
// Of the rows that meet the conditions and have both ends, says if none has every value that the
// rule needs, and if some lack one.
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

// Names those of `ids` that no usable row has. A failure is only a notice, and ends the
// transaction.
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

// Also makes sure that a lack of rings is no lack of rows.
void stream_cycles(Database& database, const std::string& call, const CommandLine& args,
                   const Relation& edges, const IdColumns& ends, const Receiver& receiver) {
  const bool checks = args.command == Command::kCheck;
  if (checks) database.run("SET LOCAL client_min_messages = notice");
  const std::vector<std::string>& through = args.options().list("through");
  std::set<std::string> unseen(through.begin(), through.end());
  bool found = false;
  Receiver watcher;
  watcher.finding = [&](const Finding& finding) {
    found = true;
    for (const HopText& hop : finding.hops) unseen.erase(hop.source);
    receiver.finding(finding);
  };
  stream_findings(database, call, watcher);
  // Along indexes, the extension reads only some rows, and cannot speak for the others.
  if (checks && !found && !through.empty() && !args.options().has("direction"))
    notice_unusable_rows(database, edges, ends, args.options());
  if (!args.quiet) notice_unknown_ids(database, edges, ends, args.options(), unseen);
}

}  // namespace

void call_extension(Database& database, const CommandLine& args, const Relation& edges,
                    const IdColumns& ends, const std::string& schema, const Receiver& receiver) {
  // Ends the call if this program dies without a chance to cancel it.
  database.run("SET LOCAL client_connection_check_interval = '1s'");
  database.run("SET LOCAL hccc.flag_terms = on");
  database.pass_notices_to(
      [&args, disjoint = no_shared_value(column_facts(edges), ends)](const Notice& notice) {
        // Those about columns have been given already, or name SQL's arguments in their hints.
        if (notice.kind == notice_kind::kOtherColumns || !args.wants(notice)) return;
        show_notice(notice.kind == disjoint.kind ? disjoint : notice);
      });
  const std::string call =
      fmt::format("{}.{}({})", schema, facts_of(args.analysis.question).function,
                  call_arguments(database, args, edges, ends));
  const auto stream_rows = [&](const std::string& columns) {
    database.stream("SELECT " + columns + " FROM " + call, receiver.row);
  };
  switch (args.analysis.question) {
    case kVertices:
      return stream_rows("rank, vertex, ring_group, in_cover::text, ring_rows, amount, tolerance");
    case kRows:
      receiver.columns(edges.names, ends, column_kinds(edges));
      return stream_rows(joined(edges.references, "::text, ") + "::text");
    case kSummary:
      return database.stream("SELECT * FROM " + call,
                             [&](Values row) { receiver.summary(parse_summary(row)); });
    case kExplain:
      return stream_witnesses(database, call, receiver);
    case kLeads:
      return stream_leads(database, call, receiver);
    case kCloses:
      return stream_findings(database, call, receiver);
    case kCycles:
      return stream_cycles(database, call, args, edges, ends, receiver);
    default:
      return stream_rows("*");
  }
}

}  // namespace hccc::cli
