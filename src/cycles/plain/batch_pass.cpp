#include "cycles/plain/batch_pass.hpp"

#include "cycles/plain/probe_search.hpp"

namespace hccc {
namespace {

class BatchPass {
 public:
  BatchPass(FreeGraph& free_graph, CycleFinder& finder, Context& context, int table_bits)
      : free_(&free_graph), finder_(&finder), context_(&context) {
    // More threads than this would find too little to do in one batch.
    const unsigned lanes = std::min(context.lanes_for(free_graph.graph().edge_count()), 16U);
    while (searches_.size() < lanes) {
      searches_.emplace_back(free_graph, finder.rule(), table_bits, context);
    }
  }

  void run(std::span<const VertexId> batch) {
    // Where a batch's cycles mostly run through the batch itself, testing it at once is wasted.
    if (plain_batches_ > 0) {
      --plain_batches_;
      for (const VertexId v : batch) decide(v);
      return;
    }
    open_.assign(batch.begin(), batch.end());
    // Freeing a vertex only to block it again costs more than testing it twice.
    if (expect_cycles_) {
      test_open({}, true);
      keep_open([](Answer answer) { return answer != Answer::kCycle; });
    }
    free_->release_together(open_, static_cast<unsigned>(searches_.size()), *context_);
    test_open({batch.front(), batch.back() + 1}, false);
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

 private:
  void decide(VertexId v) {
    if (!finder_->find(v)) free_->release(v);
  }

  void test_open(VertexRange doubtful, bool expect_cycle) {
    answers_.resize(open_.size());
    const std::size_t parts = std::min(open_.size(), searches_.size() * 32);
    context_->parallel(searches_.size(), parts, [&](std::size_t part, unsigned lane) {
      const std::size_t end = open_.size() * (part + 1) / parts;
      for (std::size_t i = open_.size() * part / parts; i < end; ++i) {
        answers_[i] = searches_[lane].test(open_[i], doubtful, expect_cycle);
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
  CycleFinder* finder_;
  Context* context_;
  std::vector<ProbeSearch> searches_;
  Vector<VertexId> open_;
  Vector<Answer> answers_;
  bool expect_cycles_ = false;
  int plain_batches_ = 0;
};

}  // namespace

void release_in_batches(std::span<const VertexId> vertices, FreeGraph& free_graph,
                        CycleFinder& finder, Context& context, BatchSizes sizes) {
  constexpr std::size_t kFewestVertices = 16;
  const Graph& graph = free_graph.graph();
  BatchPass pass(free_graph, finder, context, sizes.table_bits);
  for (std::size_t start = 0, end = 0; start < vertices.size(); start = end) {
    for (EdgeIndex edges = 0;
         end < vertices.size() && (edges < sizes.batch_edges || end - start < kFewestVertices);
         ++end) {
      edges += EdgeIndex{1} + graph.out.degree(vertices[end]) + graph.in.degree(vertices[end]);
    }
    pass.run(vertices.subspan(start, end - start));
    context.set_progress(end);
  }
}

}  // namespace hccc
