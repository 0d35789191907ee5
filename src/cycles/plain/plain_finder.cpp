#include "cycles/plain/plain_finder.hpp"

#include <optional>

#include "cycles/order/ordered_pass.hpp"
#include "cycles/plain/two_origin_search.hpp"
#include "graph/disjoint_sets.hpp"

namespace hccc {
namespace {

// A shortcut for long hop limits. A cycle through v joins two of its neighbours that are connected
// among the free vertices. Without this test, each vertex of a long cycle, or of a tree of two-way
// edges, could cost a walk along all of it.
//
// A union-find over the free vertices that ignores direction. Sets never split when a vertex is
// blocked, which only makes `separates` say no more often.
class WeakComponents {
 public:
  WeakComponents(const FreeGraph& free_graph, Context& context);

  // Call after `v` was released.
  void join(VertexId v);
  void reset();
  // True only if `v` is on no cycle of three or more hops.
  bool separates(VertexId v);
  std::uint64_t work() const { return meter_.total(); }

 private:
  VertexId root(VertexId v);

  const FreeGraph* free_;
  Meter meter_;
  DisjointSets sets_;
  // During `separates`, at a root: the out-neighbour in its set plus one, or kNoVertex for several.
  Buffer<VertexId> entry_;
};

WeakComponents::WeakComponents(const FreeGraph& free_graph, Context& context)
    : free_(&free_graph),
      meter_(context),
      sets_(free_graph.graph().vertex_count()),
      entry_(free_graph.graph().vertex_count()) {}

void WeakComponents::reset() {
  sets_ = DisjointSets(0);  // so that the two are never held together
  sets_ = DisjointSets(entry_.size());
}

VertexId WeakComponents::root(VertexId v) {
  meter_.add(1);
  return sets_.root(v);
}

void WeakComponents::join(VertexId v) {
  for (const int direction : {kForward, kBackward}) {
    for (const VertexId neighbour : free_->free_neighbours(direction, v))
      sets_.join(root(v), root(neighbour));
  }
}

bool WeakComponents::separates(VertexId v) {
  const Graph& graph = free_->graph();
  meter_.add((graph.out.degree(v) + graph.in.degree(v)) / 2 + 1);
  for (const VertexId a : graph.out[v]) {
    if (!free_->is_free(a)) continue;
    VertexId& entry = entry_[root(a)];
    entry = entry == 0 ? a + 1 : kNoVertex;
  }
  const bool connected = std::ranges::any_of(graph.in[v], [&](VertexId b) {
    if (!free_->is_free(b)) return false;
    const VertexId entry = entry_[root(b)];
    return entry != 0 && entry != b + 1;
  });
  for (const VertexId a : graph.out[v]) {
    if (free_->is_free(a)) entry_[root(a)] = 0;
  }
  return !connected;
}

class PlainFinder final : public CycleFinder, private FreeLists {
 public:
  PlainFinder(Graph graph, CycleRule rule, Context& context, BatchSizes sizes)
      : rule_(rule),
        sizes_(sizes),
        context_(&context),
        meter_(context),
        free_(std::move(graph), context),
        search_(free_, rule, context) {
    // With 2-cycles counted, the search itself ends as soon as its smaller side is exhausted.
    if (rule.hop_limit > kLongHopLimit && rule.min_length == 3) components_.emplace(free_, context);
  }

  const Graph& graph() const override { return free_.graph(); }
  CycleRule rule() const override { return rule_; }
  bool counts_every_cycle() const override { return true; }
  const FreeLists* free_lists() const override { return this; }
  bool is_free(VertexId v) const override { return free_.is_free(v); }

  void release(VertexId v) override {
    free_.release(v);
    if (components_) components_->join(v);
  }
  void release_all(std::span<const VertexId> vertices) override {
    if (components_ || vertices.size() < vertex_count() / 32)
      return CycleFinder::release_all(vertices);
    free_.release_many(vertices, *context_);
  }
  void block(VertexId v) override { free_.block(v); }
  void block_all() override {
    free_.block_all();
    if (components_) components_->reset();
  }

  using CycleFinder::find;
  bool find(VertexId v, Cycle* cycle, Steering steering) override {
    if (components_ && components_->separates(v)) return false;
    return search_.find(v, cycle, steering);
  }

  std::vector<std::unique_ptr<CycleSearch>> parallel_searches() const override {
    std::vector<std::unique_ptr<CycleSearch>> searches;
    if (graph().edge_count() < sizes_.cached_edges) return searches;
    while (searches.size() < search_lanes(graph(), *context_))
      searches.push_back(std::make_unique<TwoOriginSearch>(free_, rule_, *context_));
    return searches;
  }

  void release_unneeded(std::span<const VertexId> vertices, Context& context) override {
    if (has_topological_order(*this)) {
      run_ordered_pass(vertices, *this, true, meter_, context);
    } else if (graph().edge_count() >= sizes_.graph_edges && rule_.hop_limit <= kLongHopLimit &&
               std::ranges::is_sorted(vertices)) {
      release_in_batches(vertices, free_, rule_, context, sizes_);
    } else {
      CycleFinder::release_unneeded(vertices, context);
    }
  }

  void prune(std::span<const VertexId> vertices) override {
    if (!has_topological_order(*this)) return CycleFinder::prune(vertices);
    run_ordered_pass(vertices, *this, false, meter_, *context_);
  }

  std::unique_ptr<CycleFinder> restricted_to(std::span<const VertexId> vertices,
                                             Context& context) const override {
    return make_plain_finder(induced_subgraph(graph(), vertices, context), rule_, context);
  }

  std::uint64_t work() const override {
    return meter_.total() + free_.work() + search_.work() + (components_ ? components_->work() : 0);
  }

 private:
  bool holds(VertexId v) const override { return free_.is_free(v); }
  std::span<const VertexId> free_neighbours(int direction, VertexId v) const override {
    return free_.free_neighbours(direction, v);
  }
  void describe(VertexId v, Addition& addition, Meter& meter) const override {
    addition.vertex = v;
    addition.is_reply = false;
    addition.is_loop = rule_.min_length == 1 && graph().has_loop[v] != 0;
    for (const int direction : {kForward, kBackward}) {
      Vector<VertexId>& ends = direction == kForward ? addition.heads : addition.tails;
      ends.clear();
      for (const VertexId u : free_.lists(direction)[v]) {
        if (free_.is_free(u)) ends.push_back(u);
      }
      meter.add(free_.lists(direction).degree(v) / 2 + 1);
    }
  }

  CycleRule rule_;
  BatchSizes sizes_;
  Context* context_;
  Meter meter_;
  FreeGraph free_;
  TwoOriginSearch search_;
  std::optional<WeakComponents> components_;
};

}  // namespace

std::unique_ptr<CycleFinder> make_plain_finder(Graph graph, CycleRule rule, Context& context,
                                               BatchSizes sizes) {
  return std::make_unique<PlainFinder>(std::move(graph), rule, context, sizes);
}

}  // namespace hccc
