#include "cli/commands/local_run.hpp"

#include <unistd.h>

#include "cli/console.hpp"

namespace hccc::cli {
namespace {

std::size_t default_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE) / 4 * 3;
}

void solve_locally(const Job& job, const std::function<std::unique_ptr<LocalGraph>()>& read,
                   const Receiver& receiver, Context& context) {
  const MemoryScope memory(job.max_memory.value_or(default_memory()));
  const std::unique_ptr<LocalGraph> graph = read();
  const Inquiry& inquiry = graph->inquiry();
  const auto send_summary = [&](const CoverSummary& summary) {
    receiver.summary({summary, memory.peak_bytes()});
  };
  const auto send_evidence = [&](const Evidence& evidence) {
    receiver.finding({evidence.rank, graph->text(evidence.vertex), evidence.cycles,
                      evidence.cycles_exact, graph->hops(evidence.witness)});
  };
  if (job.command == Command::kCover) {
    Vector<VertexId> cover = ask_cover(graph->finish(), inquiry, context);
    graph->sort(cover);
    for (const VertexId v : cover) receiver.vertex(graph->text(v));
  } else if (job.command == Command::kSummary) {
    send_summary(ask_summary(graph->finish(), inquiry, context));
  } else if (job.command == Command::kExplain) {
    ask_explain(graph->finish(), inquiry, context, send_evidence);
  } else if (job.command == Command::kReport) {
    send_summary(ask_explain(graph->finish(), inquiry, context, send_evidence));
  } else {
    Finding finding;
    ask_cycles(graph->finish(), graph->through(), inquiry, context, [&](const Ring& ring) {
      finding.hops = graph->hops(ring);
      receiver.finding(finding);
    });
  }
}

}  // namespace

void run_locally(const Job& job, const std::function<std::unique_ptr<LocalGraph>()>& read,
                 const Receiver& receiver, Context& context) {
  try {
    solve_locally(job, read, receiver, context);
  } catch (const Error& error) {
    throw in_flag_terms(error, true);
  }
}

}  // namespace hccc::cli
