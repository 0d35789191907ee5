#include "api/questions.hpp"

#include <array>

#include "api/solver_settings.hpp"
#include "base/sorting.hpp"
#include "cover/edges/edge_cover.hpp"
#include "cover/edges/ordering.hpp"
#include "cover/proof/cost_scale.hpp"
#include "cover/stable/warm_start.hpp"
#include "cover/verifier.hpp"
#include "evidence/evidence.hpp"
#include "evidence/listing.hpp"
#include "evidence/no_rings.hpp"
#include "evidence/profile.hpp"
#include "evidence/ring_rows.hpp"
#include "evidence/ring_vertices.hpp"

namespace hccc {
namespace {

CoverSummary begin_summary(const Input& input) {
  return {.vertices = input.ids->size(),
          .edges = input.pair_count.value_or(input.edges.edge_count()),
          .rows_skipped = input.rows_skipped,
          .load_ms = input.load_ms};
}

CoverSummary with_cover(CoverSummary summary, const Solved& solved, Context& context) {
  summary.cover_size = solved.solution.cover.size();
  summary.cover_cost = stated_cost(solved.problem, solved.solution.cover, context);
  summary.lower_bound = solved.solution.lower_bound;
  summary.optimal = solved.solution.optimal;
  summary.solve_ms = solved.solve_ms;
  summary.bound_ms = solved.solution.bound_ms;
  return summary;
}

template <class Solver>
Solved solve_with(Input input, Solver solver) {
  const Shortage shortage = input.shortage;
  const std::shared_ptr<const Ledger> ladder_ledger = input.ladder_ledger;
  Solved solved = shortage.blame([&] { return solver(std::move(input)); });
  if (ladder_ledger) solved.problem.ledger = ladder_ledger;
  return solved;
}

void advise_on_none(const Problem& problem, bool is_sliced, Context& context) {
  if (is_sliced) return explain_no_rings(problem.ledger->rule(), context);
  explain_no_rings(problem, context);
}

Solved solve_and_advise(Input input, const SolverSettings& settings, Context& context) {
  const bool is_sliced = input.is_sliced;
  Solved solved = solve_with(std::move(input),
                             [&](Input rows) { return solve(std::move(rows), settings, context); });
  if (solved.solution.cover.empty()) advise_on_none(solved.problem, is_sliced, context);
  return solved;
}

Problem problem_of(Input input, const Analysis& analysis, Context& context) {
  const Shortage shortage = input.shortage;
  return shortage.blame([&] {
    return make_problem(std::move(input), solver_settings_of(analysis).rule, VertexOrder::kDegree,
                        context);
  });
}

}  // namespace

Vector<VertexId> ask_cover(Input input, const Analysis& analysis, Context& context) {
  const Solved solved = solve_and_advise(std::move(input), solver_settings_of(analysis), context);
  return solved.problem.to_input(solved.solution.cover);
}

CoverSummary ask_summary(Input input, const Analysis& analysis, Context& context) {
  CoverSummary summary = begin_summary(input);
  const SolverSettings settings = solver_settings_of(analysis);
  if (!analysis.covers_edges()) {
    return with_cover(summary, solve_and_advise(std::move(input), settings, context), context);
  }
  const Clock::time_point start = Clock::now();
  const EdgeSolution solution = solve_edges(std::move(input), settings, context);
  summary.cover_size = solution.edges.size();
  summary.cover_cost = solution.cost;
  summary.lower_bound = solution.lower_bound;
  summary.optimal = solution.optimal;
  summary.solve_ms = milliseconds_since(start) - solution.bound_ms;
  summary.bound_ms = solution.bound_ms;
  return summary;
}

CoverSummary ask_explain(Input input, const Analysis& analysis, Context& context,
                         const OnEvidence& receive) {
  const CoverSummary summary = begin_summary(input);
  Solved solved = solve_and_advise(std::move(input), solver_settings_of(analysis), context);
  explain_cover(solved.problem, context, receive, rank_by_of(analysis));
  return with_cover(summary, solved, context);
}

CoverSummary ask_refresh(Input input, Precedent& precedent, const Analysis& analysis,
                         Context& context, const OnEvidence& receive) {
  const CoverSummary summary = begin_summary(input);
  Solved solved = solve_with(std::move(input), [&](Input rows) {
    return solve_near(precedent, std::move(rows), solver_settings_of(analysis), context);
  });
  explain_cover(solved.problem, context, receive, rank_by_of(analysis), &precedent);
  return with_cover(summary, solved, context);
}

void ask_cycles(Input input, std::span<const VertexId> through, const Analysis& analysis,
                Context& context, const OnRing& receive) {
  Listing listing;
  if (analysis.options.has("through")) listing.through.emplace(through.begin(), through.end());
  if (const auto most = analysis.options.number("max_cycles")) {
    listing.max_cycles = static_cast<std::uint64_t>(std::min(*most, 1e19));
  }
  const bool is_sliced = input.is_sliced;
  Problem problem = problem_of(std::move(input), analysis, context);
  if (!list_cycles(problem, listing, context, receive) && !listing.through) {
    advise_on_none(problem, is_sliced, context);
  }
}

void ask_ring_of_each(Input input, const Analysis& analysis, Context& context,
                      const OnRing& receive) {
  const Problem problem = problem_of(std::move(input), analysis, context);
  CycleFinder& finder = *problem.finder;
  for (VertexId v = 0; v < finder.vertex_count(); ++v) finder.release(v);
  RingMaker rings(problem, context);
  Vector<bool> has_ring(finder.vertex_count());
  Cycle cycle;
  for (VertexId v = 0; v < finder.vertex_count(); ++v) {
    if (has_ring[v] || !finder.find(v, &cycle)) continue;
    for (const VertexId u : cycle) has_ring[u] = true;
    receive(rings.from_first_hop(cycle));
  }
}

Verification ask_verify(Input input, std::span<const VertexId> cover, const Analysis& analysis,
                        Context& context) {
  Problem problem = problem_of(std::move(input), analysis, context);
  Verdict verdict = verify_cover(problem, cover, context);
  return {std::move(verdict.uncovered), verdict.redundant};
}

Vector<Edge> ask_edge_cover(Input input, const VertexSorter& sort, const Analysis& analysis,
                            Context& context) {
  const VertexId vertex_count = input.ids->size();
  Vector<Edge> cover = solve_edges(std::move(input), solver_settings_of(analysis), context).edges;
  sort_edges(cover, vertex_count, sort, context);
  return cover;
}

void ask_order(Input input, const VertexSorter& sort, const Analysis& analysis, Context& context,
               const std::function<void(std::span<const OrderedVertex>)>& receive) {
  Vector<VertexId> by_id = numbers_below(input.ids->size(), context);
  sort(by_id);
  const Ordering ordering =
      order_vertices(std::move(input), std::move(by_id), analysis.targets_go_first,
                     solver_settings_of(analysis), context);
  Meter meter(context);
  std::array<OrderedVertex, 64> batch{};
  for (std::uint64_t rank = 0; rank < ordering.ranked.size();) {
    const std::span part =
        std::span(batch).first(std::min(batch.size(), ordering.ranked.size() - rank));
    for (OrderedVertex& entry : part) {
      const VertexId v = ordering.ranked[rank];
      entry = {++rank, v, ordering.level[v], ordering.tangle[v]};
    }
    receive(part);
    meter.add(16 * part.size());
  }
}

Vector<RowNumber> ask_rows(const Input& input, const Analysis& analysis, Context& context) {
  if (input.is_sliced) {
    const Ledger& kept = *input.ledger;
    if (kept.size() == 0) explain_no_rings(kept.rule(), context);
    return numbers_below(kept.size(), context);
  }
  const RowSearch search{*input.ledger, *input.ids, solver_settings_of(analysis).rule};
  Vector<RowNumber> rows = input.shortage.blame([&] { return ring_rows(search, context); });
  if (rows.empty()) explain_no_rings(search, context);
  return rows;
}

VertexReport ask_vertices(Input input, const Analysis& analysis, Context& context) {
  const CoverSummary summary = begin_summary(input);
  const Shortage shortage = input.shortage;
  const Solved solved = solve_and_advise(std::move(input), solver_settings_of(analysis), context);
  const auto rings = [&] { return ring_vertices(solved.problem, rank_by_of(analysis), context); };
  return {with_cover(summary, solved, context), shortage.blame(rings)};
}

std::vector<ProfileStep> ask_profile(const Input& input, const Analysis& analysis,
                                     Context& context) {
  return profile({*input.ledger, *input.ids, solver_settings_of(analysis).rule}, context);
}

Ring ask_closes(const Input& input, RowNumber row, std::span<const VertexId> ignored,
                const Analysis& analysis, Context& context) {
  Ring ring;
  ring.rows = shortest_ring_with({*input.ledger, *input.ids, solver_settings_of(analysis).rule},
                                 row, ignored, context);
  for (const RowNumber hop : ring.rows) ring.vertices.push_back(input.ledger->edge(hop).source);
  return ring;
}

}  // namespace hccc
