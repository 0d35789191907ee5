#include "cover/problem.hpp"

#include "cycles/plain_finder.hpp"
#include "graph/error.hpp"

namespace hccc {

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
  Buffer<VertexId> number_plus_one(ids->size());
  for (VertexId v = 0; v < input_vertex.size(); ++v) {
    number_plus_one[input_vertex[v]] = v + 1;
    meter.add(1);
  }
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
  if (input.ledger) {
    throw Error(sqlstate::kNotSupported, "times and keys are not available", "Leave them out.");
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
  return problem;
}

}  // namespace hccc
