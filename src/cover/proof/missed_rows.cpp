#include "cover/proof/missed_rows.hpp"

#include <tuple>

#include "base/sorting.hpp"
#include "cover/cover_edits.hpp"

namespace hccc {
namespace {

// A row is added only if it is missed by this much, which is more than the values' own error.
constexpr double kLeastViolation = 0.02;
constexpr int kSearchesPerVertex = 3;

struct SweepEvent {
  float level;
  bool is_search;
  VertexId vertex;
  bool operator<(const SweepEvent& other) const {
    return std::tie(level, is_search, vertex) <
           std::tie(other.level, other.is_search, other.vertex);
  }
};

}  // namespace

void add_missed_cycles(Problem& problem, std::span<const VertexId> cover,
                       std::span<const double> values, CyclePool& pool, Random& random,
                       Budget& budget) {
  CycleFinder& finder = *problem.finder;
  FinderBill bill(finder, budget);
  Vector<SweepEvent> events;
  Vector<VertexId> blocked;
  for (VertexId v = 0; v < finder.vertex_count(); ++v) {
    // The noise lets a heavier vertex come before a lighter one now and then.
    const double value = problem.cost(v) == 0 ? 1 : pool.value(v, values);
    budget.spend(1);
    if (value < kLeastViolation / 4) continue;
    blocked.push_back(v);
    if (value < 1 - kLeastViolation)
      events.push_back({static_cast<float>(value * (0.7 + 0.6 * random.unit())), false, v});
  }
  for (const VertexId v : cover) {
    const double room = 1 - pool.value(v, values);
    if (room <= kLeastViolation || problem.cost(v) == 0) continue;
    for (int i = 0; i < kSearchesPerVertex; ++i) {
      events.push_back(
          {static_cast<float>(room * random.unit() * (i + 1) / kSearchesPerVertex), true, v});
    }
  }
  interruptible_sort(events, budget.context());
  budget.spend(32 * events.size());
  set_cover(finder, blocked);

  Cycle cycle;
  for (const SweepEvent& event : events) {
    bill.settle();
    if (budget.spent() || pool.is_full()) return;
    if (!event.is_search) {
      finder.release(event.vertex);
    } else if (finder.find(event.vertex, &cycle, {.random = &random})) {
      double sum = 0;
      for (const VertexId v : cycle) sum += pool.value(v, values);
      if (sum < 1 - kLeastViolation) pool.add(cycle, 1);
    }
  }
}

CliqueRows::CliqueRows(const Problem& problem, Budget& budget)
    : most_free_(problem.finder->rule().min_length == 3 ? 2 : 1) {
  const Graph& graph = problem.finder->graph();
  const VertexId count = graph.vertex_count();
  if (!problem.finder->counts_every_cycle() || problem.finder->rule().hop_limit <= most_free_ ||
      memory_available() / 16 < graph.edge_count() + 3 * EdgeIndex{count}) {
    return;
  }
  Buffer<VertexId> pointed_at_by(count);
  partners_ = group_edges(count, 1, budget.context(), [&](std::size_t /*part*/, auto emit) {
    for (VertexId v = 0; v < count; ++v) {
      budget.spend(graph.out.degree(v) + 1);
      if (problem.cost(v) == 0) continue;
      for (const VertexId u : graph.out[v]) pointed_at_by[u] = v + 1;
      for (const VertexId u : graph.in[v]) {
        if (pointed_at_by[u] == v + 1 && problem.cost(u) != 0) emit(u, v);
      }
    }
  });
}

void CliqueRows::keep_partners_of(VertexId v, Budget& budget) {
  const std::span<const VertexId> partners = partners_[v];
  const bool bisect = partners.size() > 8 * candidates_.size();
  budget.spend(bisect ? 8 * candidates_.size() : partners.size() + candidates_.size());
  auto at = partners.begin();
  std::size_t kept = 0;
  for (const VertexId u : candidates_) {
    if (bisect) at = std::lower_bound(at, partners.end(), u);
    while (at != partners.end() && *at < u) ++at;
    if (at != partners.end() && *at == u) candidates_[kept++] = u;
  }
  candidates_.resize(kept);
}

void CliqueRows::add_missed(std::span<const double> values, CyclePool& pool, Random& random,
                            Budget& budget) {
  const auto freedom = [&](VertexId v) { return 1 - pool.value(v, values); };
  const double needed = most_free_ + kLeastViolation;
  Buffer<std::uint8_t> served(partners_.vertex_count());
  Vector<VertexId> clique;
  for (VertexId seed = 0; seed < partners_.vertex_count(); ++seed) {
    budget.spend(1);
    if (budget.spent() || pool.is_full()) return;
    if (partners_.degree(seed) <= most_free_ || served[seed] != 0) continue;
    double sum = freedom(seed);
    if (sum < kLeastViolation) continue;
    clique.assign(1, seed);
    candidates_.assign(partners_[seed].begin(), partners_[seed].end());
    while (!candidates_.empty()) {
      VertexId next = kNoVertex;
      double best = -1;
      double within_reach = sum;
      for (const VertexId u : candidates_) {
        within_reach += freedom(u);
        const double score = (freedom(u) + 0.05) * random.unit();
        if (score > best) next = u;
        best = std::max(best, score);
      }
      budget.spend(3 * candidates_.size());
      if (within_reach <= needed) break;
      clique.push_back(next);
      sum += freedom(next);
      keep_partners_of(next, budget);
    }
    if (sum <= needed || !pool.add(clique, clique.size() - most_free_)) continue;
    for (const VertexId v : clique) served[v] = 1;
  }
}

}  // namespace hccc
