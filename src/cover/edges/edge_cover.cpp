#include "cover/edges/edge_cover.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "cover/auto_cover.hpp"
#include "cover/cover_edits.hpp"
#include "cover/edges/edge_weights.hpp"
#include "cover/edges/ring_edge_finder.hpp"
#include "cover/paper/darc.hpp"
#include "cover/proof/cost_scale.hpp"
#include "cover/search/edge_search.hpp"
#include "cover/solve.hpp"

namespace hccc {
namespace {

void release_protected_edges(const Problem& edges, EdgeFinder& finder, const Problem& vertices,
                             Context& context) {
  Meter meter(context);
  Vector<EdgeId> protected_edges;
  for (EdgeId e = 0; e < edges.costs.size(); ++e) {
    if (std::isinf(edges.costs[e])) protected_edges.push_back(e);
    meter.add(1);
  }
  Cycle cycle = release_or_find_cycle(finder, protected_edges, context);
  if (cycle.empty()) return;
  for (VertexId& hop : cycle) hop = finder.edge(hop).source;
  throw Error(sqlstate::kInvalidParameter,
              "a cycle has only protected edges: " + vertices.describe(cycle),
              "Give one of them a finite weight, or leave one of them out.");
}

}  // namespace

void check_edge_cover_supported(const SolverSettings& settings, bool has_weights,
                                bool /*has_ring_rule*/) {
  if (has_weights && settings.algorithm == Algorithm::kDarc) {
    throw Error(sqlstate::kNotSupported, "algorithm \"darc\" does not support weights",
                "Use the algorithm \"auto\", or leave " + term::the_option("weight") + " out.");
  }
  check_supported(settings, false, false);
}

EdgeSolution solve_edges(Input input, const SolverSettings& settings, Context& context) {
  Vector<WeightedEdge> rows = std::move(input.weights);
  const Problem vertices = make_problem(std::move(input), settings.rule, settings.order, context);
  const Graph& graph = vertices.finder->graph();
  std::unique_ptr<EdgeFinder> owner =
      vertices.is_timed
          ? std::make_unique<RingEdgeFinder>(graph, vertices.timeline, settings.rule, context)
          : std::make_unique<EdgeFinder>(graph, settings.rule, context);
  EdgeFinder& finder = *owner;
  Problem edges;
  edges.finder = std::move(owner);
  edges.costs = edge_weights(std::move(rows), vertices, finder, context);

  Solution solution;
  if (settings.algorithm == Algorithm::kDarc) {
    darc(finder, numbers_below(finder.vertex_count(), context), context);
    solution.cover = finder.cover();
    if (settings.wants_bound) prove_bound(edges, settings, solution, context);
  } else {
    release_protected_edges(edges, finder, vertices, context);
    run_first_edge_pass(edges, context);
    solution = improve_cover(edges, settings, context);
  }

  EdgeSolution result{{},
                      stated_cost(edges, solution.cover, context),
                      solution.lower_bound,
                      solution.optimal,
                      solution.bound_ms};
  result.edges.reserve(solution.cover.size());
  Meter meter(context);
  for (const EdgeId e : solution.cover) {
    const auto [source, target] = finder.edge(e);
    result.edges.push_back({vertices.input_vertex[source], vertices.input_vertex[target]});
    meter.add(1);
  }
  return result;
}

void sort_edges(Vector<Edge>& edges, VertexId vertex_count,
                const std::function<void(std::span<VertexId>)>& sort_vertices, Context& context) {
  Meter meter(context);
  Buffer<VertexId> rank(vertex_count);
  Vector<VertexId> ends;
  for (const Edge edge : edges) {
    for (const VertexId v : {edge.source, edge.target}) {
      if (std::exchange(rank[v], 1) == 0) ends.push_back(v);
    }
    meter.add(1);
  }
  sort_vertices(ends);
  for (VertexId i = 0; i < ends.size(); ++i) {
    rank[ends[i]] = i;
    meter.add(1);
  }
  interruptible_sort(edges, context, [&](Edge a, Edge b) {
    return a.source != b.source ? rank[a.source] < rank[b.source] : rank[a.target] < rank[b.target];
  });
}

}  // namespace hccc
