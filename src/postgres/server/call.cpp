#include "postgres/server/call.hpp"

#include "base/random.hpp"
#include "postgres/server/options.hpp"
#include "postgres/server/settings.hpp"

extern "C" {
#include <storage/ipc.h>
#include <storage/shmem.h>
}

namespace hccc::pg {
namespace {

// A terminate exits without unwinding, so no destructor joins the workers or frees their memory.
void leave_server(int /*code*/, Datum /*argument*/) {
  Team::halt_all();
  count_memory_in(nullptr);
}

// The total is one word of the server's shared memory, from the margin that it keeps for such small
// needs. So it takes no preloading, any thread can change it, and it is reset after a crash.
// The lock table can have used up that margin, which must not stop small calls such as a guard's.
MemoryTotal* find_total() {
  MemoryContext outer = CurrentMemoryContext;
  try {
    bool exists = false;
    // New shared memory is all zeros.
    return static_cast<MemoryTotal*>(
        server([&] { return ShmemInitStruct("hccc memory total", sizeof(MemoryTotal), &exists); }));
  } catch (const ServerError&) {
    // The server holds nothing when it raises this one, so it needs no clean-up.
    if (geterrcode() != ERRCODE_OUT_OF_MEMORY) throw;
    MemoryContextSwitchTo(outer);
    FlushErrorState();
    return nullptr;
  }
}

void join_server() {
  static bool has_joined = false;
  if (has_joined) return;
  MemoryTotal* total = find_total();
  server([] { on_shmem_exit(leave_server, 0); });
  count_memory_in(total);
  has_joined = true;
}

void send_notice(const Notice& notice) {
  const std::string text = notice.text();
  server([&] {
    ereport(NOTICE, errcode(packed_sqlstate(notice.kind.c_str())),
            errmsg_internal("%s", text.c_str()),
            notice.hint.empty() ? 0 : errhint("%s", notice.hint.c_str()), errhidecontext(true));
  });
}

void send_progress(const char* phase, std::uint64_t done, std::uint64_t total) {
  std::string message = std::string("hccc: ") + phase;
  if (total > 0) {
    message += fmt::format(", {}%", static_cast<unsigned>(UInt128{done} * 100 / total));
  } else if (done > 0) {
    message += fmt::format(", {} so far", done);
  }
  send_notice({notice_kind::kProgress, message});
}

Analysis read_analysis(const Arguments& arguments, Question question) {
  Analysis analysis;
  analysis.question = question;
  analysis.k = arguments.integer("k");
  analysis.min_length = arguments.integer("min_length").value_or(analysis.usual_min_length());
  analysis.algorithm = arguments.text("algorithm").value_or(analysis.algorithm);
  analysis.has_costs = arguments.relation("costs").has_value();
  analysis.options = read_options(arguments.datum("options"), question);
  check_analysis(analysis);
  return analysis;
}

Host host_of(SqlCall& call) {
  Host host = backend_host(call.analysis.options);
  host.notice = [&call](const Notice& notice) {
    if (call.on_notice) call.on_notice(notice);
    send_notice(notice);
  };
  if (!call.shows_progress()) return host;
  host.new_phase = [&call](const char* phase, std::uint64_t total) {
    call.progress.show(phase, 0, total);
  };
  host.progress = [&call, notify = host.progress](const char* phase, std::uint64_t done,
                                                  std::uint64_t total) {
    call.progress.show(phase, done, total);
    if (notify) notify(phase, done, total);
  };
  return host;
}

}  // namespace

MemoryScope backend_memory() {
  join_server();
  const std::size_t total = static_cast<std::size_t>(settings().max_total_memory_kb) * 1024;
  return MemoryScope(static_cast<std::size_t>(settings().max_memory_kb) * 1024,
                     total - total % kShareBytes);
}

Host backend_host(const Options& options) {
  join_server();
  Host host;
  host.service = service_interrupts;
  host.notice = send_notice;
  if (options.flag("progress")) host.progress = send_progress;
  host.max_threads = settings().max_threads;
  return host;
}

SqlCall::SqlCall(FunctionCallInfo fcinfo, Question question)
    : memory(backend_memory()),
      arguments(fcinfo),
      analysis(read_analysis(arguments, question)),
      context(host_of(*this)) {
  if (arguments.datum("id_type")) {
    context.notice({notice_kind::kIdType, "id_type has a value, but only its type is used",
                    "Name the arguments after k, as in min_length => 2. To ask for a type, pass a "
                    "NULL of it, as in id_type => NULL::bigint."});
  }
  inject_fault(settings().inject_fault);
}

SqlCall::~SqlCall() {
  inject_fault(0);
}

}  // namespace hccc::pg
