#include "cli/commands/server_run.hpp"

#include "base/names.hpp"
#include "cli/base/console.hpp"
#include "cli/base/flag_terms.hpp"
#include "cli/commands/local_run.hpp"
#include "cli/server/extension_call.hpp"
#include "cli/server/table_columns.hpp"
#include "cli/server/table_edges.hpp"
#include "cli/server/table_lists.hpp"

namespace hccc::cli {
namespace {

struct Extension {
  // Both are empty if the database has none that the user may call.
  std::string schema;
  std::string version;
};

Extension find_extension(Database& database) {
  const auto found = database.rows(
      "SELECT extnamespace::regnamespace, extversion FROM pg_extension "
      "WHERE extname = 'hccc' AND has_schema_privilege(extnamespace, 'USAGE')");
  return found.empty() ? Extension() : Extension{found[0][0], found[0][1]};
}

// What the job needs that version 1.0.0 lacks. Empty if there is nothing.
std::string missing_in_first_version(const Job& job) {
  constexpr std::string_view kKnown[] = {
      "source", "target", "time",       "window", "strict_order", "amount",    "tolerance",
      "key",    "effort", "time_limit", "order",  "through",      "max_cycles"};
  const Options& options = job.options();
  if ((job.inquiry.question & (kRows | kVertices | kProfile | kCloses)) != 0) return "this command";
  for (const Option& option : all_options()) {
    if (!options.has(option.name)) continue;
    std::string flag = flag_name(option.name, option.fallback == "true");
    if (std::ranges::count(kKnown, option.name) == 0) return flag;
    if (options.list(option.name).size() > 1 && option.type != OptionType::kIds)
      return "several values for " + flag;
  }
  if (options.has("amount") && !options.has("time")) return "--amount without --time";
  if (job.command != Command::kEdgeCover) return "";
  if (options.has("time")) return "--time for edge covers";
  return lower_case(job.inquiry.algorithm) == "exact" ? "exact edge covers" : "";
}

// What the job needs that this version of the extension lacks. Empty if there is nothing.
std::string missing_in(const std::string& version, const Job& job, bool has_lists) {
  if (version != "1.0.0" && version != "1.1.0") return "";
  if (job.command == Command::kLeads || job.command == Command::kOrder) return "this command";
  if (has_lists) return "arrays of ids";
  if (version == "1.0.0") return missing_in_first_version(job);
  for (const char* option : {"where", "tracked_owner"}) {
    if (job.options().has(option)) return flag_name(option);
  }
  return job.options().list("per").size() > 1 ? "several values for --per" : "";
}

// Says why, unless the user asked for it or there is no other way.
bool solves_here(const Job& job, const Extension& extension, bool has_lists) {
  // No one function gives all that a report holds, and several calls would each search again.
  if (job.local || job.command == Command::kReport || job.needs_ring_edges()) return true;
  if (extension.schema.empty()) {
    show_notice("this database offers no hccc extension, so solving here");
    return true;
  }
  const std::string missing = missing_in(extension.version, job, has_lists);
  if (!missing.empty()) {
    show_notice("the server's hccc " + extension.version + " is too old for " + missing +
                    ", so solving here",
                "To solve on the server, install the new version there and run ALTER EXTENSION "
                "hccc UPDATE.");
    return true;
  }
  if (job.query && (job.inquiry.question & (kRows | kCloses)) != 0) {
    show_notice("the extension needs a table or view for this command, so solving here");
    return true;
  }
  return false;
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
  const IdColumns ends = choose_table_ids(edges, job.options());
  refuse_arrays(job, edges, ends);
  const Extension extension = find_extension(database);
  if (!solves_here(job, extension, array_column(edges, ends).has_value())) {
    return call_extension(database, job, edges, ends, extension.schema, receiver);
  }
  const auto read = [&](Job reading) {
    if (reading.detects_measures) choose_lead_columns(edges, ends, reading);
    return read_table_edges(database, reading, edges, ends, extension.schema, context);
  };
  run_locally(job, read, receiver, context);
}

}  // namespace hccc::cli
