#include "cli/server/server_run.hpp"

#include "base/names.hpp"
#include "cli/console.hpp"
#include "cli/output.hpp"
#include "cli/server/table_edges.hpp"

namespace hccc::cli {
namespace {

std::string options_json(const Job& job) {
  std::string json = shows_progress() ? "\"progress\": true" : "";
  for (const Option& option : all_options()) {
    const std::vector<std::string>& values = job.options().list(option.name);
    // One column is passed as an argument, which every version of the extension takes.
    if (values.size() <= (option.type == OptionType::kColumns ? 1 : 0)) continue;
    const bool is_bare = option.type == OptionType::kFlag || option.type == OptionType::kWhole ||
                         option.type == OptionType::kDuration || option.type == OptionType::kShares;
    std::string list;
    for (const std::string& value : values) {
      list.append(list.empty() ? "" : ", ").append(is_bare ? value : json_string(value));
    }
    json.append(json.empty() ? "" : ", ").append(in_quotes(option.name)).append(": ");
    json += values.size() > 1 ? "[" + list + "]" : list;
  }
  return "{" + json + "}";
}

std::string call_arguments(Database& database, const Job& job) {
  std::string sql = "k => " + (job.inquiry.k ? std::to_string(*job.inquiry.k) : "NULL") +
                    ", min_length => " + std::to_string(job.inquiry.min_length);
  const auto add = [&](const char* name, const std::optional<std::string>& value) {
    if (value) sql.append(", ").append(name).append(" => ").append(database.literal(*value));
  };
  add("edges", job.table);
  add("query", job.query);
  for (const char* end : {"source", "target"}) {
    if (job.options().list(end).size() == 1) add(end, job.options().text(end));
  }
  add("costs", job.costs);
  if (job.command != Command::kCycles) add("algorithm", job.inquiry.algorithm);
  add("options", options_json(job));
  return "(" + sql + ")";
}

std::uint64_t count_of(std::string_view text) {
  return std::stoull(std::string(text));
}

Summary parse_summary(Values row) {
  const auto real = [&](std::size_t i) {
    return std::strtod(std::string(row[i]).c_str(), nullptr);
  };
  return {{count_of(row[0]), count_of(row[1]), count_of(row[2]), count_of(row[3]), real(4), real(5),
           row[6] == "t", real(7), real(8), real(9)},
          count_of(row[10])};
}

Hop parse_hop(Values fields) {
  const auto value = [&](std::size_t i) {
    return is_missing(fields[i]) ? std::nullopt : std::optional<std::string>(fields[i]);
  };
  Hop hop{std::string(fields[0]), value(1), value(2), value(3)};
  // The server writes times in the session's zone, which the user's query may rely on.
  const auto moment = hop.time ? read_moment(*hop.time, DateOrder::kYearFirst) : std::nullopt;
  if (moment && moment->has_zone) write_moment(*moment, *hop.time);
  return hop;
}

// One row a hop, in order. The server takes the JSON apart, so no amount passes through a float.
void stream_findings(Database& database, const std::string& call, bool ranked,
                     const Receiver& receiver) {
  Finding finding;
  database.stream(
      std::string("SELECT hop->>'source', hop->>'key', hop->>'time', hop->>'amount', "
                  "coalesce(n = jsonb_array_length(hops), true)") +
          (ranked ? ", rank, vertex, cycles, cycles_exact" : "") + " FROM " + call +
          " LEFT JOIN LATERAL jsonb_array_elements(hops) WITH ORDINALITY h (hop, n) ON true",
      [&](Values row) {
        if (!is_missing(row[0])) finding.hops.push_back(parse_hop(row));
        if (row[4] != "t") return;
        if (ranked) {
          finding = {count_of(row[5]), std::string(row[6]), count_of(row[7]), row[8] == "t",
                     std::move(finding.hops)};
        }
        receiver.finding(finding);
        finding.hops.clear();
      });
}

void call_extension(Database& database, const Job& job, const std::string& schema,
                    const std::string& arguments, const Receiver& receiver) {
  const auto call = [&](const char* function) { return schema + "." + function + arguments; };
  if (job.command == Command::kCover) {
    database.stream("SELECT * FROM " + call("hccc_cover"),
                    [&](Values row) { receiver.vertex(row[0]); });
  }
  if (job.inquiry.summarises()) {
    database.stream("SELECT * FROM " + call("hccc_summary"),
                    [&](Values row) { receiver.summary(parse_summary(row)); });
  }
  if (job.inquiry.question == kExplain)
    stream_findings(database, call("hccc_explain"), true, receiver);
  if (job.command == Command::kCycles) {
    stream_findings(database, call("hccc_cycles"), false, receiver);
  }
}

// Empty if the job is to be solved here.
std::string extension_schema(Database& database, const Job& job) {
  if (job.local) return "";
  if (job.command == Command::kReport && job.options().has("time_limit")) {
    show_notice("solving here, since two calls with a time limit can give different covers");
    return "";
  }
  const auto found = database.rows(
      "SELECT extnamespace::regnamespace FROM pg_extension "
      "WHERE extname = 'hccc' AND has_schema_privilege(extnamespace, 'USAGE')");
  if (found.empty()) show_notice("this database offers no hccc extension, so solving here");
  return found.empty() ? "" : found[0][0];
}

}  // namespace

void run_on_server(const Job& job, const Receiver& receiver, Context& context) {
  Database database(job.address);
  database.begin();
  // All statements see the same rows, and floats keep every digit.
  database.run(
      "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL extra_float_digits = "
      "3");
  const Relation edges = edge_relation(database, job);
  // The extension chooses the same columns, but its hint would not name the flags.
  const EdgeColumns ends = choose_edge_columns(edges.names, job.options().text("source"),
                                               job.options().text("target"), example_flags);
  const std::string schema = extension_schema(database, job);
  if (schema.empty()) return solve_table_locally(database, job, edges, ends, receiver, context);
  // Ends the call if this program dies without a chance to cancel it.
  database.run("SET LOCAL client_connection_check_interval = '1s'");
  call_extension(database, job, schema, call_arguments(database, job), receiver);
}

}  // namespace hccc::cli
