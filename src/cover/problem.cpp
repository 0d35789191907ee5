#include "cover/problem.hpp"

#include "base/sorting.hpp"
#include "cycles/plain/plain_finder.hpp"
#include "cycles/timed/candidate_hops.hpp"
#include "cycles/timed/timed_finder.hpp"
#include "graph/edge_collector.hpp"

namespace hccc {
namespace {

// By input vertex. 0 for those that were left out.
Buffer<VertexId> numbers_plus_one(const Problem& problem, Meter& meter) {
  Buffer<VertexId> numbers(problem.ids->size());
  for (VertexId v = 0; v < problem.input_vertex.size(); ++v) {
    numbers[problem.input_vertex[v]] = v + 1;
    meter.add(1);
  }
  return numbers;
}

std::shared_ptr<const Timeline> make_timeline(const Problem& problem, HopSet set,
                                              const Ledger& ledger, Context& context) {
  context.begin_phase("indexing rows", 0);
  Meter meter(context);
  const Buffer<VertexId> number_plus_one = numbers_plus_one(problem, meter);
  Vector<Hop>& hops = set.hops;
  std::size_t kept = 0;
  for (Hop hop : hops) {
    hop.source = number_plus_one[hop.source] - 1;
    hop.target = number_plus_one[hop.target] - 1;
    if (hop.source != kNoVertex && hop.target != kNoVertex) hops[kept++] = hop;
    meter.add(2);
  }
  hops.resize(kept);
  return std::make_shared<Timeline>(
      problem.finder->vertex_count(), std::move(set),
      [&](RowNumber a, RowNumber b) { return ledger.shown_before(a, b); }, context);
}

}  // namespace

double Problem::cost(std::span<const VertexId> vertices) const {
  long double total = 0;
  for (const VertexId v : vertices) total += cost(v);
  return static_cast<double>(total);
}

Vector<VertexId> Problem::to_input(std::span<const VertexId> vertices) const {
  Vector<VertexId> mapped;
  mapped.reserve(vertices.size());
  for (const VertexId v : vertices) mapped.push_back(input_vertex[v]);
  return mapped;
}

Vector<VertexId> Problem::from_input(std::span<const VertexId> vertices, Context& context) const {
  Meter meter(context);
  const Buffer<VertexId> number_plus_one = numbers_plus_one(*this, meter);
  Vector<VertexId> mapped;
  mapped.reserve(vertices.size());
  for (const VertexId v : vertices) {
    mapped.push_back(v == kNoVertex ? kNoVertex : number_plus_one[v] - 1);
    meter.add(1);
  }
  return mapped;
}

Vector<VertexId> Problem::in_id_order(std::span<const VertexId> vertices, Context& context) const {
  Vector<VertexId> sorted = to_input(vertices);
  ids->sort(sorted);
  return from_input(sorted, context);
}

std::string Problem::describe(const Cycle& cycle) const {
  constexpr std::size_t kShown = 20;
  std::string text;
  for (std::size_t i = 0; i < std::min(cycle.size(), kShown); ++i) {
    text += ids->text(input_vertex[cycle[i]]) + " -> ";
  }
  if (cycle.size() > kShown) text += "... -> ";
  return text + ids->text(input_vertex[cycle.front()]);
}

Problem make_problem(Input input, CycleRule rule, VertexOrder order, Context& context) {
  const bool is_timed = input.ledger && input.ledger->rule().restricts();
  const bool has_timeline = is_timed || (input.ledger && input.ledger->shows_hops());
  HopSet hops;
  if (has_timeline) {
    const Ledger& ledger = *input.ledger;
    if (is_timed) input.edges = {};
    hops = candidate_hops(ledger, ledger.rule(), numbers_below(ledger.size(), context), rule,
                          input.ids->size(), context);
    if (is_timed) {
      input.edges = distinct_edges(
          hops.hops.size(), [&](std::size_t i) { return hops.hops[i].edge(); }, input.ids->size(),
          context);
    }
  }
  Core core = make_core(std::move(input.edges), *input.ids, order, rule.min_length == 1,
                        input.costs, context);
  Problem problem;
  problem.ids = input.ids;
  problem.input_vertex = std::move(core.input_vertex);
  if (!input.costs.empty()) {
    problem.costs.reserve(problem.input_vertex.size());
    for (const VertexId v : problem.input_vertex) problem.costs.push_back(input.costs[v]);
  }
  problem.finder = make_plain_finder(std::move(core.graph), rule, context);
  problem.ledger = input.ledger;
  if (!has_timeline) return problem;

  problem.timeline = make_timeline(problem, std::move(hops), *input.ledger, context);
  problem.is_timed = is_timed;
  if (is_timed) {
    problem.finder = make_timed_finder(std::move(problem.finder), problem.timeline, context);
  }
  return problem;
}

}  // namespace hccc
