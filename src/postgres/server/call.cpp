#include "postgres/server/call.hpp"

#include "postgres/server/settings.hpp"

extern "C" {
#include <storage/ipc.h>
}

namespace hccc::pg {
namespace {

// A terminate exits without unwinding, so no destructor joins the workers.
void halt_workers(int /*code*/, Datum /*argument*/) {
  Team::halt_all();
}

void send_notice(const std::string& message, const std::string& hint) {
  server([&] {
    ereport(NOTICE, errmsg_internal("%s", message.c_str()),
            hint.empty() ? 0 : errhint("%s", hint.c_str()), errhidecontext(true));
  });
}

void send_progress(const char* phase, std::uint64_t done, std::uint64_t total) {
  std::string message = std::string("hccc: ") + phase;
  if (total > 0) {
    message += ", " + std::to_string(static_cast<unsigned>(UInt128{done} * 100 / total)) + "%";
  } else if (done > 0) {
    message += ", " + std::to_string(done) + " so far";
  }
  send_notice(message, "");
}

Host backend_host(const Options& options) {
  static bool exit_hook_set = false;
  if (!exit_hook_set) server([] { on_proc_exit(halt_workers, 0); });
  exit_hook_set = true;
  Host host;
  host.service = service_interrupts;
  host.notice = send_notice;
  if (options.flag("progress")) host.progress = send_progress;
  host.max_threads = settings().max_threads;
  return host;
}

}  // namespace

Call::Call(FunctionCallInfo fcinfo)
    : memory(static_cast<std::size_t>(settings().max_memory_kb) * 1024),
      arguments(fcinfo),
      options(arguments),
      context(backend_host(options)) {
  inject_fault(settings().inject_fault);
}

Call::~Call() {
  inject_fault(0);
}

CycleRule Call::rule() const {
  return make_cycle_rule(arguments.integer("k"),
                         arguments.integer("min_length").value_or(CycleRule{}.min_length));
}

Request Call::request(Algorithm (*parse_algorithm)(std::string_view)) const {
  Request request;
  request.rule = rule();
  request.algorithm = parse_algorithm(arguments.text("algorithm").value_or("auto"));
  if (const auto order = options.text("order")) request.order = parse_order(*order);
  if (const auto effort = options.number("effort")) request.effort = checked_effort(*effort);
  if (const auto limit = options.seconds("time_limit"))
    request.deadline = deadline_after(start, *limit);
  return request;
}

}  // namespace hccc::pg
