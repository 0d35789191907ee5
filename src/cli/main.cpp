// The hccc command. Results go to standard output, and all else to standard error.
#include <filesystem>
#include <thread>

#include "cli/commands/arguments.hpp"
#include "cli/commands/load.hpp"
#include "cli/commands/local_run.hpp"
#include "cli/commands/printer.hpp"
#include "cli/console.hpp"
#include "cli/file/file_edges.hpp"
#include "cli/interrupt.hpp"
#include "cli/page/report.hpp"
#include "cli/server/database.hpp"
#include "cli/server/server_run.hpp"

namespace hccc::cli {
namespace {

enum ExitCode { kSuccess, kFailure, kMisuse, kBadInput, kUnreachable, kOverLimit };

ExitCode exit_code(std::string_view state) {
  if (state == sqlstate::kInvalidParameter || state == sqlstate::kNotSupported) return kMisuse;
  if (state == "42501") return kFailure;  // a missing right is no fault of the input
  const std::string_view family = state.substr(0, 2);
  if (family == "22" || family == "42" || family == "3F") return kBadInput;
  if (family == "08") return kUnreachable;
  return family == "53" || family == "54" ? kOverLimit : kFailure;
}

Host terminal_host(const Job& job) {
  Host host;
  host.notice = show_notice;
  if (shows_progress()) host.progress = show_progress;
  host.max_threads = job.threads.value_or(std::clamp(std::thread::hardware_concurrency(), 1U, 64U));
  return host;
}

void refuse_to_overwrite_input(const Job& job) {
  std::vector<std::string> inputs = job.files;
  if (!inputs.empty() && job.costs) inputs.push_back(*job.costs);
  for (const std::string& input : inputs) {
    std::error_code absent;
    if (std::filesystem::equivalent(input, job.output, absent)) {
      throw Error(sqlstate::kInvalidParameter, "the output would overwrite " + input,
                  "Give -o another path.");
    }
  }
}

void compute(const Job& job, const Receiver& receiver, Context& context) {
  if (job.files.empty()) return run_on_server(job, receiver, context);
  run_locally(
      job, [&] { return read_file_edges(job, context); }, receiver, context);
}

void run_job(const Job& job) {
  set_quiet(job.quiet);
  Context context(terminal_host(job));
  if (job.command == Command::kLoad) return show_notice(load_file(job, context));
  check_inquiry(job.inquiry);
  refuse_to_overwrite_input(job);
  Output output(job.output);
  if (job.command == Command::kReport) {
    Report report(job, output);
    compute(job, report.receiver(), context);
    const std::string done = report.finish();
    output.finish();
    show_notice(done);
  } else {
    Printer printer(job, output);
    compute(job, printer.receiver(), context);
    printer.finish();
    output.finish();
  }
}

int run_program(int count, const char* const* words) {
  try {
    handle_interrupts();
    if (const std::optional<Job> job = parse_arguments(count, words)) run_job(*job);
    clear_progress();
    return kSuccess;
  } catch (const Error& error) {
    show_error(in_flag_terms(error, false));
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
