#include "cover/edges/edge_cover.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "cover/auto_cover.hpp"
#include "cover/cover_edits.hpp"
#include "cover/paper/steps.hpp"
#include "cover/proof/cost_scale.hpp"
#include "cover/search/edge_search.hpp"
#include "cover/solve.hpp"
#include "cycles/plain/edge_finder.hpp"
#include "cycles/timed/ring_search.hpp"

namespace hccc {
namespace {

// Finds the rings through an edge: the cycles whose rows obey a rule.
//
// Every ring is a plain cycle too, and the plain search is much the faster. So it goes first: if it
// finds nothing there is no ring, and if its cycle is a ring, that is a shortest one.
class RingEdgeFinder final : public EdgeFinder {
 public:
  // Each edge of the graph has hops in the timeline.
  RingEdgeFinder(const Graph& graph, std::shared_ptr<const Timeline> timeline, CycleRule rule,
                 Context& context)
      : EdgeFinder(graph, rule, context),
        timeline_(std::move(timeline)),
        search_(timeline_, rule, context) {
    search_.admit_all();
    search_.forbid_all_edges();
  }

  const FreeLists* free_lists() const override { return nullptr; }
  void release(EdgeId e) override {
    EdgeFinder::release(e);
    search_.allow(edge(e), true);
  }
  void block(EdgeId e) override {
    EdgeFinder::block(e);
    search_.allow(edge(e), false);
  }
  using CycleFinder::find;
  bool find(EdgeId e, Cycle* cycle, Steering steering) override {
    if (!EdgeFinder::find(e, &found_, steering)) return false;
    vertices_.clear();
    for (const EdgeId hop : found_) vertices_.push_back(edge(hop).source);
    if (found_.size() == 1 || search_.is_ring(vertices_)) {
      if (cycle != nullptr) *cycle = found_;
      return true;
    }

    const bool avoids = steering.avoid != kNoVertex && is_free(steering.avoid);
    if (avoids) search_.allow(edge(steering.avoid), false);
    IndexRange root_hops = timeline_->on_edge(edge(e).source, edge(e).target);
    const bool found =
        search_.find(edge(e), root_hops,
                     cycle != nullptr ? static_cast<std::uint32_t>(found_.size()) : kNoHopLimit);
    if (avoids) search_.allow(edge(steering.avoid), true);
    if (!found || cycle == nullptr) return found;
    const Cycle& ring = search_.vertices();
    cycle->clear();
    for (std::size_t i = 0; i < ring.size(); ++i) {
      cycle->push_back(id_of({ring[i], ring[(i + 1) % ring.size()]}));
    }
    return true;
  }

  std::uint64_t work() const override { return EdgeFinder::work() + search_.work(); }

 private:
  std::shared_ptr<const Timeline> timeline_;
  RingSearch search_;
  Cycle found_;
  Cycle vertices_;
};

// Sums of any number of rows stay finite.
constexpr double kMostWeight = 1e290;

// Unset unless each weight is a whole number of 1/scale, and a double holds their sum exactly.
std::optional<double> decimal_sum(std::span<const double> weights, double scale, Meter& meter) {
  double units = 0;
  for (const double weight : weights) {
    meter.add(2);
    const double own = std::round(weight * scale);
    units += own;
    if (own / scale != weight || !(units < 0x1p53)) return std::nullopt;
  }
  return units / scale;
}

double sum_of_rows(std::span<double> weights, Meter& meter, Context& context) {
  if (weights.size() == 1) return weights[0];
  for (const double scale : {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}) {
    if (const std::optional<double> sum = decimal_sum(weights, scale, meter)) return *sum;
  }
  interruptible_sort(weights, context);
  long double sum = 0;
  for (const double weight : weights) sum += weight;
  return static_cast<double>(sum);
}

// What it costs to cut each edge: the sum over its rows.
//
// The sum does not depend on the order of the rows. Weights with up to nine decimals add up as
// decimals do, so that 0.1 and 0.2 make 0.3, and proofs can still count in whole units.
//
// By edge of `finder`, which works on the graph of `vertices`. Empty if `rows` is.
Vector<double> edge_weights(Vector<WeightedEdge> rows, const Problem& vertices,
                            const EdgeFinder& finder, Context& context) {
  if (rows.empty()) return {};
  context.begin_phase("adding up weights", 0);
  Meter meter(context);
  const Vector<VertexId> number =
      vertices.from_input(numbers_below(vertices.ids->size(), context), context);
  // A counting sort by edge. From here on, a row's source holds its edge.
  auto ends = resident_buffer<std::size_t>(finder.vertex_count(), context);
  for (WeightedEdge& row : rows) {
    if (row.weight > kMostWeight && !std::isinf(row.weight)) {
      throw Error(sqlstate::kOutOfRange, "a row's weight is above 1e290",
                  "Use a lower weight, or Infinity to protect the edge.");
    }
    const Edge edge{number[row.edge.source], number[row.edge.target]};
    const bool is_kept = edge.source != kNoVertex && edge.target != kNoVertex;
    const EdgeId e = row.edge.source = is_kept ? finder.id_of(edge) : kNoVertex;
    if (e != kNoVertex) ++ends[e];
    meter.add(8);
  }
  std::size_t total = 0;
  for (std::size_t& end : ends) {
    total += std::exchange(end, total);
    meter.add(1);
  }
  auto grouped = resident_buffer<double>(total, context);
  for (const WeightedEdge& row : rows) {
    if (row.edge.source != kNoVertex) grouped[ends[row.edge.source]++] = row.weight;
    meter.add(2);
  }
  rows = Vector<WeightedEdge>();

  Vector<double> weights;
  weights.reserve(ends.size());
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    weights.push_back(sum_of_rows({grouped.data() + begin, end - begin}, meter, context));
    begin = end;
    meter.add(1);
  }
  return weights;
}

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

void check_edge_cover_supported(const SolverSettings& settings, bool has_weights) {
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
