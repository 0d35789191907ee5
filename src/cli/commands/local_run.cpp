#include "cli/commands/local_run.hpp"

#include <unistd.h>

#include "cli/console.hpp"
#include "cover/solve.hpp"
#include "evidence/evidence.hpp"
#include "evidence/listing.hpp"

namespace hccc::cli {
namespace {

std::size_t default_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE) / 4 * 3;
}

void list_locally(const Job& job, const LocalGraph& graph, Problem problem,
                  const Receiver& receiver, Context& context) {
  Listing listing;
  listing.max_cycles = job.max_cycles;
  if (!job.through.empty()) listing.through = graph.through();
  Finding finding;
  list_cycles(problem, listing, context, [&](const Ring& ring) {
    finding.hops = graph.hops(ring);
    receiver.finding(finding);
  });
}

void solve_locally(const Job& job, const std::function<std::unique_ptr<LocalGraph>()>& read,
                   const Receiver& receiver, Context& context) {
  const MemoryScope memory(job.max_memory.value_or(default_memory()));
  const Request request = checked_request(job);
  const Clock::time_point start = Clock::now();
  const std::unique_ptr<LocalGraph> graph = read();
  Input input = graph->finish();
  const double load_ms = milliseconds_since(start);
  if (job.command == Command::kCycles) {
    return list_locally(job, *graph,
                        make_problem(std::move(input), request.rule, VertexOrder::kDegree, context),
                        receiver, context);
  }

  Solved solved = solve(std::move(input), request, context);
  const Solution& solution = solved.solution;
  if (job.command == Command::kCover) {
    Vector<VertexId> cover = solved.problem.to_input(solution.cover);
    graph->sort(cover);
    for (const VertexId v : cover) receiver.vertex(graph->text(v));
  }
  if (job.wants_summary()) {
    receiver.summary({solved.input_vertices, solved.input_edges, graph->rows_skipped(),
                      solution.cover.size(), solved.problem.cost(solution.cover),
                      solution.lower_bound, solution.optimal, load_ms, solved.solve_ms,
                      solution.bound_ms, memory.peak_bytes()});
  }
  if (job.wants_evidence()) {
    explain_cover(solved.problem, context, [&](const Evidence& evidence) {
      receiver.finding({evidence.rank, graph->text(evidence.vertex), evidence.cycles,
                        evidence.cycles_exact, graph->hops(evidence.witness)});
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
