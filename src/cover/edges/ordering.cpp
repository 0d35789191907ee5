#include "cover/edges/ordering.hpp"

#include "base/sorting.hpp"
#include "cover/edges/edge_cover.hpp"
#include "graph/components.hpp"

namespace hccc {
namespace {

class Peeling {
 public:
  Peeling(const Adjacency& out, Context& context)
      : meter_(context),
        states_(resident_buffer<State>(out.vertex_count(), context)),
        freed_(out.vertex_count()) {
    for (EdgeIndex e = 0; e < out.edge_count(); ++e) {
      ++states_[out.neighbours[e]].ways_in;
      meter_.add(1);
    }
    for (VertexId v = 0; v < out.vertex_count(); ++v) {
      if (states_[v].ways_in == 0) freed_[freed_count_++] = v;
      meter_.add(1);
    }
  }

  // Returns whether no vertex is left. kNoVertex in a list is an edge that was cut.
  bool peel(const Adjacency& out) {
    while (peeled_count_ < freed_count_) {
      constexpr VertexId kAhead = 8;
      if (peeled_count_ + 2 * kAhead < freed_count_) {
        start_loading(&out.offsets[freed_[peeled_count_ + 2 * kAhead]]);
        start_loading(out[freed_[peeled_count_ + kAhead]].data());
      }
      const VertexId v = freed_[peeled_count_++];
      const VertexId next_level = states_[v].level + 1;
      for (const VertexId target : out[v]) {
        meter_.add(2);
        if (target == kNoVertex) continue;
        states_[target].level = std::max(states_[target].level, next_level);
        drop_edge_into(target);
      }
      meter_.add(2);
    }
    return peeled_count_ == out.vertex_count();
  }

  // Each edge is a self-loop, which no list holds, or lies on a cycle and so is still there.
  void cut(Vector<Edge> edges, Adjacency& out, Context& context) {
    interruptible_sort(edges, context);
    for (auto first = edges.begin(); first != edges.end();) {
      const VertexId v = first->source;
      const auto end = std::find_if(first, edges.end(), [&](Edge e) { return e.source != v; });
      for (VertexId& target : out[v]) {
        meter_.add(4);
        if (std::binary_search(first, end, Edge{v, target}))
          drop_edge_into(std::exchange(target, kNoVertex));
      }
      meter_.add(1);
      first = end;
    }
  }

  Buffer<VertexId> finish() {
    for (VertexId v = 0; v < states_.size(); ++v) {
      freed_[v] = states_[v].level;
      meter_.add(1);
    }
    states_ = {};
    return std::move(freed_);
  }

 private:
  struct State {
    VertexId ways_in;
    VertexId level;
  };

  void drop_edge_into(VertexId v) {
    if (--states_[v].ways_in == 0) freed_[freed_count_++] = v;
  }

  Meter meter_;
  Buffer<State> states_;
  Buffer<VertexId> freed_;
  VertexId freed_count_ = 0;
  VertexId peeled_count_ = 0;
};

Buffer<VertexId> number_tangles(const EdgeSet& edges, std::span<const VertexId> by_id,
                                Context& context) {
  Buffer<VertexId> tangle = strong_components(edges.out, context);
  Meter meter(context);
  // First in the order of their ids.
  IntegerIds labels(context);
  Vector<VertexId> sizes = {kNoVertex};
  for (const VertexId v : by_id) {
    meter.add(4);
    const bool is_alone = tangle[v] == kNoComponent;
    if (is_alone && edges.has_loop[v] == 0) {
      tangle[v] = 0;
      continue;
    }
    tangle[v] = labels.intern(is_alone ? -1 - std::int64_t{v} : tangle[v]) + 1;
    if (tangle[v] == sizes.size()) sizes.push_back(0);
    ++sizes[tangle[v]];
  }
  Vector<VertexId> by_size = numbers_below(static_cast<VertexId>(sizes.size()), context);
  sort_by_key(
      by_size, [&](VertexId t) { return kNoVertex - sizes[t]; }, context);
  Vector<VertexId>& number = sizes;
  for (VertexId i = 0; i < by_size.size(); ++i) {
    number[by_size[i]] = i;
    meter.add(1);
  }
  for (VertexId& t : tangle) {
    t = number[t];
    meter.add(1);
  }
  return tangle;
}

}  // namespace

Ordering order_vertices(Input input, Vector<VertexId> by_id, bool targets_go_first,
                        const SolverSettings& settings, Context& context) {
  context.begin_phase("finding levels", 0);
  Adjacency own = targets_go_first ? transpose(input.edges.out, context) : Adjacency();
  const Adjacency& given = targets_go_first ? own : input.edges.out;
  Ordering ordering;
  Peeling peeling(given, context);
  if (peeling.peel(given) && input.edges.loop_count == 0) {
    ordering.tangle = Buffer<VertexId>(by_id.size());
  } else {
    ordering.tangle = number_tangles(input.edges, by_id, context);
    // The search uses up its input.
    if (!targets_go_first) own = copy_of(given, context);
    Vector<Edge> cut = solve_edges(std::move(input), settings, context).edges;
    if (targets_go_first) {
      for (Edge& edge : cut) std::swap(edge.source, edge.target);
    }
    peeling.cut(std::move(cut), own, context);
    context.begin_phase("finding levels", 0);
    if (!peeling.peel(own)) throw std::logic_error("an edge cover left a cycle");
  }
  ordering.level = peeling.finish();
  ordering.ranked = std::move(by_id);
  sort_by_key(
      ordering.ranked, [&](VertexId v) { return ordering.level[v]; }, context);
  return ordering;
}

}  // namespace hccc
