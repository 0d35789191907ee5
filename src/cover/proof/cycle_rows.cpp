#include "cover/proof/cycle_rows.hpp"

#include <tuple>

#include "base/sorting.hpp"
#include "cover/cover_edits.hpp"

namespace hccc {
namespace {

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

}  // namespace hccc
