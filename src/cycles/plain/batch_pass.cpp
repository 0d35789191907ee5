#include "cycles/plain/batch_pass.hpp"

#include "cycles/plain/two_origin_search.hpp"

namespace hccc {
namespace {

enum class Answer : std::uint8_t { kNoCycle, kCycle, kUnsure };

class BatchPass {
 public:
  BatchPass(FreeGraph& free_graph, CycleRule rule, bool is_cached, Context& context)
      : free_(&free_graph), context_(&context), light_searches_(is_cached) {
    const unsigned lanes = search_lanes(free_graph.graph(), context);
    while (lanes_.size() < lanes) lanes_.push_back({{free_graph, rule, context}, {}});
  }

  void run(std::span<const VertexId> batch, EdgeIndex edges) {
    // Short searches in a graph that stays in cache leave threads too little to share.
    if (light_searches_) {
      const std::uint64_t before = lanes_[0].search.work();
      for (const VertexId v : batch) decide(v);
      light_searches_ = lanes_[0].search.work() - before < 3 * edges;
      return;
    }
    // Where a batch's cycles mostly run through the batch itself, testing it at once is wasted.
    if (plain_batches_ > 0) {
      --plain_batches_;
      for (const VertexId v : batch) decide(v);
      return;
    }
    open_.assign(batch.begin(), batch.end());
    // Freeing a vertex only to block it again costs more than testing it twice.
    if (expect_cycles_) {
      test_open({});
      keep_open([](Answer answer) { return answer != Answer::kCycle; });
    }
    free_->release_together(open_, static_cast<unsigned>(lanes_.size()), *context_);
    test_open(batch);
    for (std::size_t i = open_.size(); i-- > 0;) {
      if (answers_[i] != Answer::kNoCycle) free_->block(open_[i]);
    }
    keep_open([](Answer answer) { return answer == Answer::kUnsure; });
    for (const VertexId v : open_) decide(v);

    const std::size_t freed =
        std::ranges::count_if(batch, [&](VertexId v) { return free_->is_free(v); });
    expect_cycles_ = freed < batch.size() * 3 / 4;
    if (open_.size() > batch.size() / 4) plain_batches_ = 8;
  }

  void decide(VertexId v) {
    if (!lanes_[0].search.find(v, nullptr, {})) free_->release(v);
  }

 private:
  struct alignas(64) Lane {
    TwoOriginSearch search;
    Cycle cycle;
  };

  // Unsure if the cycle that it finds may hold another vertex of `doubtful`.
  Answer test(VertexId v, std::span<const VertexId> doubtful, Lane& lane) const {
    if (!lane.search.find(v, doubtful.empty() ? nullptr : &lane.cycle, {})) return Answer::kNoCycle;
    if (doubtful.empty()) return Answer::kCycle;
    const auto in_doubt = [&](VertexId u) { return u >= doubtful.front() && u <= doubtful.back(); };
    const bool unsure = std::any_of(lane.cycle.begin() + 1, lane.cycle.end(), in_doubt);
    return unsure ? Answer::kUnsure : Answer::kCycle;
  }

  void test_open(std::span<const VertexId> doubtful) {
    answers_.resize(open_.size());
    const std::size_t parts = std::min(open_.size(), lanes_.size() * 32);
    context_->parallel(lanes_.size(), parts, [&](std::size_t part, unsigned lane) {
      const std::size_t end = open_.size() * (part + 1) / parts;
      for (std::size_t i = open_.size() * part / parts; i < end; ++i) {
        answers_[i] = test(open_[i], doubtful, lanes_[lane]);
      }
    });
  }

  template <class Keeps>
  void keep_open(Keeps keeps) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < open_.size(); ++i) {
      if (keeps(answers_[i])) open_[kept++] = open_[i];
    }
    open_.resize(kept);
  }

  FreeGraph* free_;
  Context* context_;
  std::vector<Lane> lanes_;
  Vector<VertexId> open_;
  Vector<Answer> answers_;
  bool light_searches_;
  bool expect_cycles_ = false;
  int plain_batches_ = 0;
};

}  // namespace

void release_in_batches(std::span<const VertexId> vertices, FreeGraph& free_graph, CycleRule rule,
                        Context& context, BatchSizes sizes) {
  constexpr std::size_t kFewestVertices = 16;
  const Graph& graph = free_graph.graph();
  const bool is_cached = graph.edge_count() < sizes.cached_edges;
  // The smaller the graph, the more often a cycle runs through the batch itself.
  const EdgeIndex most_edges = is_cached ? sizes.batch_edges / 4 : sizes.batch_edges;
  BatchPass pass(free_graph, rule, is_cached, context);
  const auto edges_at = [&](std::size_t i) {
    return EdgeIndex{1} + graph.out.degree(vertices[i]) + graph.in.degree(vertices[i]);
  };
  // Freeing such a hub on trial would let every lane's search hold much of the graph.
  const auto is_giant = [&](std::size_t i) {
    return edges_at(i) > std::max<EdgeIndex>(16 * sizes.batch_edges, graph.vertex_count() / 4);
  };
  for (std::size_t start = 0, end = 0; start < vertices.size(); start = end) {
    EdgeIndex edges = 0;
    while (end < vertices.size() && !is_giant(end) &&
           (edges < most_edges || end - start < kFewestVertices)) {
      edges += edges_at(end++);
    }
    if (end == start) {
      pass.decide(vertices[end++]);
    } else {
      pass.run(vertices.subspan(start, end - start), edges);
    }
    context.set_progress(end);
  }
}

}  // namespace hccc
