#include "cover/edges/edge_cover.hpp"

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "cover/edges/auto_edge_cover.hpp"
#include "cover/paper/darc.hpp"
#include "cover/solve.hpp"

namespace hccc {

void check_edge_cover_supported(const Request& request, bool has_time) {
  if (has_time) {
    throw Error(sqlstate::kNotSupported, "edge covers do not support time-ordered cycles",
                "Leave the option \"time\" out, which also breaks every time-ordered cycle, or "
                "use hccc_cover.");
  }
  check_supported(request, false, false);
}

Vector<Edge> edge_cover(Input input, const Request& request, Context& context) {
  const Core core = make_core(std::move(input.edges), *input.ids, request.order,
                              request.rule.min_length == 1, {}, context);
  EdgeFinder finder(core.graph.out, request.rule, context);
  if (request.algorithm == Algorithm::kDarc) {
    darc(finder, numbers_below(finder.edge_count(), context), context);
  } else {
    auto_edge_cover(core.graph, finder, request, context);
  }

  Meter meter(context);
  Vector<Edge> cover;
  const auto add = [&](Edge edge) {
    cover.push_back({core.input_vertex[edge.source], core.input_vertex[edge.target]});
  };
  for (EdgeId e = 0; e < finder.edge_count(); ++e) {
    if (!finder.is_free(e)) add(finder.edge(e));
    meter.add(1);
  }
  for (VertexId v = 0; v < core.graph.vertex_count(); ++v) {
    if (core.graph.has_loop[v] != 0) add({v, v});
    meter.add(1);
  }
  return cover;
}

void check_edge_cover_supported(const Request& request, bool has_weights, bool has_ring_rule) {
  if (has_weights && request.algorithm == Algorithm::kDarc) {
    throw Error(sqlstate::kNotSupported, "algorithm \"darc\" does not support weights",
                "Use the algorithm \"auto\", or leave the option \"weight\" out.");
  }
  check_edge_cover_supported(request, has_ring_rule);
}

EdgeSolution solve_edges(Input input, const Request& request, Context& context) {
  EdgeSolution solution;
  solution.edges = edge_cover(std::move(input), request, context);
  solution.cost = static_cast<double>(solution.edges.size());
  return solution;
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
