// The hccc command. Results go to standard output, and all else to standard error.
#include <filesystem>
#include <thread>

#include "base/terms.hpp"
#include "cli/base/console.hpp"
#include "cli/base/interrupt.hpp"
#include "cli/commands/flags.hpp"
#include "cli/commands/load.hpp"
#include "cli/commands/run.hpp"
#include "cli/output/printer.hpp"
#include "cli/page/report.hpp"
#include "cli/sources/file_edges.hpp"
#include "cli/sources/rate_files.hpp"

namespace hccc::cli {
namespace {

enum ExitCode { kSuccess, kFailure, kMisuse, kBadInput, kUnreachable, kOverLimit, kRingFound };

ExitCode exit_code(std::string_view state) {
  if (state == sqlstate::kInvalidParameter || state == sqlstate::kNotSupported) return kMisuse;
  if (state == "42501") return kFailure;  // a missing right is no fault of the input
  const std::string_view family = state.substr(0, 2);
  if (family == "22" || family == "42" || family == "3F") return kBadInput;
  if (family == "08") return kUnreachable;
  return family == "53" || family == "54" ? kOverLimit : kFailure;
}

Host terminal_host(const CommandLine& args) {
  Host host;
  host.notice = [&args](const Notice& notice) {
    if (args.wants(notice)) show_notice(notice);
  };
  if (shows_progress()) host.progress = show_progress;
  host.max_threads =
      args.threads.value_or(std::clamp(std::thread::hardware_concurrency(), 1U, 64U));
  return host;
}

void refuse_to_overwrite_input(const CommandLine& args) {
  std::vector<std::string> inputs = args.files;
  if (!inputs.empty() && args.costs) inputs.push_back(*args.costs);
  if (args.baseline) inputs.push_back(*args.baseline);
  inputs.insert(inputs.end(), args.rate_files.begin(), args.rate_files.end());
  for (const std::string& input : inputs) {
    std::error_code absent;
    if (std::filesystem::equivalent(input, args.output, absent)) {
      throw Error(sqlstate::kInvalidParameter, "the output would overwrite " + input,
                  "Give -o another path.");
    }
  }
}

void compute(const CommandLine& args, const Receiver& receiver, Context& context) {
  if (args.files.empty()) return run_on_server(args, receiver, context);
  const auto read = [&](const CommandLine& reading) { return read_file_edges(reading, context); };
  run_locally(args, read, receiver, context);
}

void notice_unlikely_format(const CommandLine& args) {
  for (const std::string name : {"csv", "json", "xlsx", "dot"}) {
    if (args.format || !args.output.ends_with("." + name)) continue;
    show_notice({notice_kind::kUnlikelyFlag, args.output + " holds an aligned table",
                 fmt::format("For {0}, pass --format {0}.", name)});
  }
}

void notice_unlikely_tolerance(const CommandLine& args) {
  for (const std::string& share : args.options().list("tolerance")) {
    if (compare(Decimal::parse(share).value(), Decimal(1)) <= 0) continue;
    return show_notice(
        {notice_kind::kUnlikelyFlag,
         fmt::format("--tolerance {0} allows a change of {0} times the amount from hop to hop",
                     share),
         fmt::format("For {0} percent, pass --tolerance {0}%.", share)});
  }
}

void write_report(const CommandLine& args, Output& output, Context& context) {
  std::optional<EarlierMarks> earlier;
  if (args.marks) earlier.emplace(*args.marks, args.file_options, context);
  std::string done;
  Receiver receiver;
  receiver.case_file = [&](const CaseFile& file) {
    done = write_page(args, file, earlier, output);
  };
  compute(args, receiver, context);
  output.finish();
  show_notice({notice_kind::kOutcome, done});
}

// `rows` has other lengths by default than `check`.
std::string baseline_hint(const CommandLine& args) {
  if (!args.baseline || (args.has_k && args.has_min_length) || args.has_time_or_tolerance())
    return "";
  return fmt::format("A baseline for this check comes from `hccc rows -k {} --min-length {}`.",
                     args.analysis.k ? std::to_string(*args.analysis.k) : "none",
                     args.analysis.min_length);
}

// A pipeline takes the success of `check` to mean that everything was read and has no cycle. Throws
// if a notice so far shows that one could be hidden.
void refuse_unjudged_input(const CommandLine& args) {
  // With -q, the error is all that the user sees.
  const auto refuse = [](const char* kind, const char* message, const char* hint) {
    const auto found = std::ranges::find(notices_so_far(), kind, &Notice::kind);
    if (found == notices_so_far().end()) return;
    throw Error(sqlstate::kNullNotAllowed, message, hint, found->text());
  };
  refuse(notice_kind::kUndirected, "an undirected graph cannot be checked",
         "Export each edge with its direction, or leave the others out with --where.");
  refuse(notice_kind::kUnreadTable, "not every file or sheet was checked",
         "Name the ones that hold the edges, with --file or --sheet.");
  refuse(notice_kind::kSkippedRows, "not every row was checked",
         "Fill in the columns of --time, --amount, --direction and --per, or leave such rows out, "
         "as with --where 'COLUMN!='.");
  if (args.file_options.allow_empty) return;
  refuse(notice_kind::kNothingRead, "nothing was checked",
         "Check the export, the id columns and any --where. If there may be no edges, pass "
         "--allow-empty.");
}

ExitCode print_results(const CommandLine& args, Output& output, Context& context) {
  const auto produce = [&](const Receiver& receiver) {
    try {
      compute(args, receiver, context);
    } catch (const EmptyInput&) {
      if (!args.file_options.allow_empty) throw;
    }
  };
  const std::uint64_t rows = args.format == Format::kDot ? print_graph(output, produce)
                                                         : print_table(args, output, produce);
  if (args.command == Command::kCheck && rows == 0) refuse_unjudged_input(args);
  output.finish();
  notice_unlikely_format(args);
  if (args.command != Command::kCheck) return kSuccess;
  show_notice(
      {notice_kind::kOutcome,
       std::string(rows > 0 ? "found a " : "found no ") + (args.baseline ? "new ring" : "ring"),
       rows > 0 ? baseline_hint(args) : ""});
  return rows > 0 ? kRingFound : kSuccess;
}

ExitCode run_command(CommandLine& args) {
  set_quiet(args.quiet);
  Context context(terminal_host(args));
  if (args.command == Command::kLoad) {
    show_notice({notice_kind::kOutcome, load_file(args, context)});
    return kSuccess;
  }
  read_rate_files(args, context);
  check_analysis(args.analysis);
  notice_unlikely_tolerance(args);
  refuse_to_overwrite_input(args);
  Output output(args.output);
  if (args.command != Command::kReport) return print_results(args, output, context);
  write_report(args, output, context);
  return kSuccess;
}

int run_program(int count, const char* const* words) {
  try {
    handle_interrupts();
    term::reader_has_flags = term::flags_set_memory = true;
    std::optional<CommandLine> args = parse_arguments(count, words);
    const ExitCode code = args ? run_command(*args) : kSuccess;
    clear_progress();
    return code;
  } catch (const Error& error) {
    show_error(error);
    return exit_code(error.code());
  } catch (const std::bad_alloc&) {
    show_error({sqlstate::kOutOfMemory, "out of memory", "Free memory, or use fewer rows."});
    return kOverLimit;
  } catch (const std::exception& error) {
    show_error({sqlstate::kInternal, error.what(), ""});
    return kFailure;
  }
}

}  // namespace
}  // namespace hccc::cli

int main(int count, char** words) {
  return hccc::cli::run_program(count, words);
}
