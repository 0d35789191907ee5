// Checks that the flags of a command line go together, and sets what follows from them.
#include <unistd.h>

#include "api/lead_question.hpp"
#include "cli/commands/flags.hpp"
#include "files/values/numbers.hpp"

namespace hccc::cli {
namespace {

// Cases are shown as they are stored.
void complete_for_cases(CommandLine& args) {
  const auto is_given = [&](const Option& option) { return !args.options().is_open(option.name); };
  if (args.has_rule() || args.costs || !args.shown.empty() ||
      std::ranges::any_of(all_options(), is_given)) {
    throw misuse("--tracked takes no flags for columns, rows or rules",
                 "The cases follow the definition that was tracked. Leave those flags out.");
  }
  args.with_profile = false;
}

}  // namespace

void complete_command_line(CommandLine& args) {
  Analysis& analysis = args.analysis;
  args.detects_measures = analysis.question == kLeads;
  if (analysis.question == kLeads && !args.has_k) analysis.k = kUsualLeadLength;
  if (analysis.has(Trait::kCutsEdges) && !args.has_k) analysis.k.reset();
  if (!args.has_min_length) analysis.min_length = analysis.usual_min_length();
  if (args.tracked_leads) complete_for_cases(args);
  if (args.leads_owner && !args.tracked_leads)
    throw misuse("--tracked-owner needs --tracked", "Name the tracked leads, or leave it out.");
  const int given = int{args.table.has_value()} + args.query.has_value() + !args.files.empty() +
                    args.tracked_leads.has_value();
  if (args.command != Command::kLoad && given != 1) {
    throw misuse(given == 0 ? "no edges are named" : "the edges are named more than once",
                 "Give one of TABLE, --query SQL and --file FILE.");
  }
  if (std::ranges::count(args.files, "-") + int{args.costs == "-" || args.baseline == "-"} > 1) {
    throw misuse("only one file can be standard input",
                 args.baseline ? "Give --baseline a path." : "Give --costs a path.");
  }
  if (std::ranges::count(args.rate_files, "-") > 0)
    throw misuse("--rates cannot be standard input", "Give it a path.");
  if (args.baseline && args.options().has("through")) {
    throw misuse("--baseline and --through cannot both be given",
                 "Leave --through out, or choose the rows with --where.");
  }
  if (args.files.empty() && args.file_options.split) {
    throw misuse("--split applies to files only",
                 "On a server, make the cell an array with string_to_array() in --query.");
  }
  const FileOptions& file = args.file_options;
  if (args.files.empty() &&
      (file.fold_case || file.time_unit || file.time_pattern || !file.sheets.empty())) {
    throw misuse("--fold-case, --time-unit, --time-format and --sheet apply to files only",
                 "On a server, use lower() or to_timestamp() in --query.");
  }
  if (args.options().has("tracked") && !args.files.empty()) {
    throw misuse("--tracked names a cover on a server, but the edges are in a file",
                 "Load the file with `hccc load`, or leave --tracked out.");
  }
  if (args.command == Command::kCheck) {
    analysis.options.set("max_cycles", {"1"});
    analysis.use_lengths_of_a_gate(args.has_k, args.has_min_length);
  }
  if (args.options().list("time").size() > (args.files.empty() ? 1 : 2)) {
    throw misuse("--time is given too often",
                 "Only a file can have a date and a time of day in two columns.");
  }
  if (args.format == Format::kXlsx && args.output == "-" && isatty(STDOUT_FILENO) != 0)
    throw misuse("a terminal cannot show a workbook", "Name a file with -o.");
  analysis.wants_summary = args.command == Command::kReport;
  analysis.has_costs = args.costs.has_value();
  std::ranges::copy_if(args.shown, std::back_inserter(args.file_options.named_columns),
                       [](Text name) { return !plain_integer(name); });
  for (const Option& option : all_options()) {
    if (!option.names_columns() && option.type != OptionType::kConditions) continue;
    for (Text name : args.options().list(option.name)) {
      if (!plain_integer(name)) args.file_options.named_columns.push_back(name);
    }
  }
}

}  // namespace hccc::cli
