#include "cli/commands/run.hpp"

#include "cli/base/console.hpp"
#include "cli/server/edge_rows.hpp"
#include "cli/server/server_work.hpp"
#include "cli/server/table_columns.hpp"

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

// Says why, unless the user asked for it or there is no other way.
bool solves_here(const CommandLine& args, const Extension& extension) {
  // No one function gives all that a report holds, and several calls would each search again.
  if (args.local || args.command == Command::kReport || args.needs_ring_edges()) return true;
  const auto because = [](const std::string& reason, const char* hint = "") {
    show_notice({notice_kind::kSolvedHere, reason + ", so solving here", hint});
    return true;
  };
  if (extension.schema.empty()) return because("this database offers no hccc extension");
  // Another version has other options, defaults and kinds of notices.
  if (extension.version != HCCC_VERSION) {
    return because("the server has hccc " + extension.version + " and this is " HCCC_VERSION,
                   "To solve on the server, install the same version on both sides, and run ALTER "
                   "EXTENSION hccc UPDATE.");
  }
  return args.query && args.analysis.has(Trait::kNeedsTable) &&
         because("the extension needs a table or view for this command");
}

}  // namespace

void run_on_server(const CommandLine& args, const Receiver& receiver, Context& context) {
  Database database(args.address);
  database.begin();
  // All statements see the same rows, and floats keep every digit.
  database.run(
      "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; "
      "SET LOCAL extra_float_digits = 3");
  if (args.tracked_leads) {
    const auto read = [&](const CommandLine& reading) {
      return read_case_edges(database, reading, find_extension(database).schema, context);
    };
    return run_locally(args, read, receiver, context);
  }
  const Relation edges =
      args.table ? table_relation(database, *args.table) : query_relation(database, *args.query);
  // With the direction and the amount of a statement.
  CommandLine detected = args;
  const IdColumns ends = choose_table_ids(database, edges, detected.analysis);
  refuse_arrays(args, edges, ends);
  const Extension extension = find_extension(database);
  if (!solves_here(args, extension)) {
    try {
      // To name a guess would confirm it.
      return call_extension(database, detected.analysis.reading.has_guessed_sign ? args : detected,
                            edges, ends, extension.schema, receiver);
    } catch (const Error& error) {
      if (std::string_view(error.code()) != sqlstate::kOutOfMemory) throw;
      throw Error(error.code(), error.what(),
                  error.hint() + (error.hint().empty() ? "Pass" : " Or pass") +
                      " --local to solve on this machine.",
                  error.detail());
    }
  }
  const auto read = [&](CommandLine reading) {
    reading.analysis.options = detected.options();
    reading.analysis.reading = detected.analysis.reading;
    choose_table_values(database, edges, ends, reading);
    return read_table_edges(database, reading, edges, ends, extension.schema, context);
  };
  run_locally(args, read, receiver, context);
}

}  // namespace hccc::cli
