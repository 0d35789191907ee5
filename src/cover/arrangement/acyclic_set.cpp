#include "cover/arrangement/acyclic_set.hpp"

#include <array>
#include <cmath>
#include <queue>

#include "base/sorting.hpp"
#include "cover/arrangement/greedy_order.hpp"
#include "cover/arrangement/sifter.hpp"

namespace hccc {
namespace {

bool must_leave(const Problem& problem, VertexId v) {
  return problem.finder->rule().min_length == 1 && problem.finder->graph().has_loop[v] != 0;
}

// A vertex with no way in or no way out is on no cycle, and is peeled off for nothing.
class HubRemoval {
 public:
  HubRemoval(const Problem& problem, Context& context)
      : problem_(problem),
        graph_(problem.finder->graph()),
        meter_(context),
        degrees_(graph_.vertex_count()) {}

  // Gives up once the removed vertices cost more than `most`.
  std::optional<Vector<VertexId>> run(double most) {
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      degrees_[v] = {graph_.in.degree(v), graph_.out.degree(v)};
      meter_.add(1);
    }
    Vector<VertexId> removed;
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      if (must_leave(problem_, v)) removed.push_back(v);
      meter_.add(1);
    }
    for (const VertexId v : removed) remove(v);
    most -= problem_.cost(removed);
    // Scores only fall, so an entry is brought up to date when it comes to the top.
    using Scored = std::pair<double, VertexId>;
    std::priority_queue<Scored, Vector<Scored>> heap;
    for (VertexId v = 0; v < graph_.vertex_count(); ++v) {
      meter_.add(4);
      if (is_gone(v) || std::isinf(problem_.cost(v))) continue;
      heap.emplace(score(v), v);
    }
    while (!heap.empty()) {
      const auto [old_score, v] = heap.top();
      heap.pop();
      meter_.add(16);
      if (is_gone(v)) continue;
      if (score(v) < old_score) {
        heap.emplace(score(v), v);
        continue;
      }
      if ((most -= problem_.cost(v)) < 0) return std::nullopt;
      removed.push_back(v);
      remove(v);
    }
    std::ranges::reverse(removed);
    return removed;
  }

 private:
  bool is_gone(VertexId v) const { return degrees_[v][0] == 0 || degrees_[v][1] == 0; }
  double score(VertexId v) const {
    return static_cast<double>(degrees_[v][0]) * degrees_[v][1] / problem_.cost(v);
  }

  void remove(VertexId first) {
    if (is_gone(first)) return;
    degrees_[first] = {};
    for (peeled_.assign(1, first); !peeled_.empty();) {
      const VertexId v = peeled_.back();
      peeled_.pop_back();
      for (const int way : {0, 1}) {
        const std::span<const VertexId> list = way == 0 ? graph_.out[v] : graph_.in[v];
        for (const VertexId u : list) {
          if (!is_gone(u) && --degrees_[u][way] == 0) peeled_.push_back(u);
        }
        meter_.add(list.size() + 1);
      }
    }
  }

  const Problem& problem_;
  const Graph& graph_;
  Meter meter_;
  Buffer<std::array<VertexId, 2>> degrees_;  // in and out, among the vertices that are left
  Vector<VertexId> peeled_;
};

}  // namespace

std::optional<Vector<VertexId>> ends_of_backward_edges(const Problem& problem, Context& context) {
  const Graph& graph = problem.finder->graph();
  const auto cheaper_end = [&](VertexId v, std::size_t i) {
    return std::min(problem.cost(v), problem.cost(graph.out[v][i]));
  };
  const NetWeights weights(graph, problem.costs.empty() ? NetWeights::Weigh() : cheaper_end,
                           context);
  Random random(0);
  Budget budget(kNoWorkLimit, {}, context);
  Sifter sifter(weights, greedy_order(weights, context), random, budget);
  sifter.settle();
  const std::span<const std::uint32_t> position = sifter.positions();
  const auto for_backward_edges = [&](auto visit) {
    for (VertexId v = 0; v < graph.vertex_count(); ++v) {
      for (const VertexId u : graph.out[v]) {
        if (position[u] < position[v]) visit(v, u);
      }
      budget.spend(graph.out.degree(v) + 1);
    }
  };
  Buffer<VertexId> counts(graph.vertex_count());
  for_backward_edges([&](VertexId v, VertexId u) { ++counts[v], ++counts[u]; });
  Buffer<std::uint8_t> leaves(graph.vertex_count());
  for_backward_edges([&](VertexId v, VertexId u) {
    if (leaves[v] != 0 || leaves[u] != 0) return;
    leaves[counts[v] / problem.cost(v) > counts[u] / problem.cost(u) ? v : u] = 1;
  });
  Vector<VertexId> ends;
  for (VertexId v = 0; v < graph.vertex_count(); ++v) {
    if (leaves[v] != 0 || must_leave(problem, v)) ends.push_back(v);
    budget.spend(1);
  }
  if (std::isinf(problem.cost(ends))) return std::nullopt;
  return ends;
}

std::optional<Vector<VertexId>> hubs_to_remove(const Problem& problem, double most,
                                               Context& context) {
  return HubRemoval(problem, context).run(most);
}

}  // namespace hccc
