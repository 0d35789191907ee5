#include "support/brute_force.hpp"

#include <algorithm>
#include <limits>

namespace hccc::test {
namespace {

void extend(std::map<Id, IdSet>& out, std::vector<Id>& path, CycleRule rule, CycleList& cycles) {
  for (const Id next : out[path.back()]) {
    if (next == path.front() && path.size() >= rule.min_length) cycles.push_back(path);
    if (next > path.front() && path.size() < rule.hop_limit &&
        std::ranges::count(path, next) == 0) {
      path.push_back(next);
      extend(out, path, rule, cycles);
      path.pop_back();
    }
  }
}

bool touches(const std::vector<Id>& cycle, const IdSet& cover) {
  return std::ranges::any_of(cycle, [&](Id id) { return cover.contains(id); });
}

// Some vertex of the first missed cycle must be chosen: try each.
void branch(const CycleList& cycles, const Costs& costs, IdSet& chosen, IdSet barred, double spent,
            double& best) {
  if (spent >= best) return;
  const auto missed =
      std::ranges::find_if(cycles, [&](const auto& cycle) { return !touches(cycle, chosen); });
  if (missed == cycles.end()) {
    best = spent;
    return;
  }
  for (const Id id : *missed) {
    if (!barred.insert(id).second) continue;
    chosen.insert(id);
    branch(cycles, costs, chosen, barred, spent + (costs.contains(id) ? costs.at(id) : 1), best);
    chosen.erase(id);
  }
}

}  // namespace

CycleList all_cycles(const EdgeList& edges, CycleRule rule) {
  std::map<Id, IdSet> out;
  for (const auto& [source, target] : edges) {
    out[source].insert(target);
    out[target];
  }
  CycleList cycles;
  for (const auto& entry : out) {
    std::vector<Id> path{entry.first};
    extend(out, path, rule, cycles);
  }
  return cycles;
}

bool is_listed(const CycleList& cycles, std::vector<Id> cycle) {
  std::rotate(cycle.begin(), std::ranges::min_element(cycle), cycle.end());
  return std::ranges::find(cycles, cycle) != cycles.end();
}

bool is_valid_cover(const CycleList& cycles, const IdSet& cover) {
  return std::ranges::all_of(cycles, [&](const auto& cycle) { return touches(cycle, cover); });
}

bool is_minimal_cover(const CycleList& cycles, const IdSet& cover) {
  return is_valid_cover(cycles, cover) && std::ranges::none_of(cover, [&](Id id) {
           IdSet smaller = cover;
           smaller.erase(id);
           return is_valid_cover(cycles, smaller);
         });
}

double optimum(const CycleList& cycles, const Costs& costs) {
  IdSet chosen;
  double best = std::numeric_limits<double>::infinity();
  branch(cycles, costs, chosen, {}, 0, best);
  return best;
}

}  // namespace hccc::test
