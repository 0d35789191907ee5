#include "support/referee.hpp"

#include <algorithm>

namespace hccc::test {
namespace {

class Referee {
 public:
  Referee(const EdgeList& edges, const IdSet& cover, int k) : k_(k) {
    Id highest = 0;
    for (const auto& [source, target] : edges) highest = std::max({highest, source, target});
    out_.resize(highest + 1);
    in_.resize(highest + 1);
    distance_.assign(highest + 1, k);
    usable_.assign(highest + 1, 1);
    for (const Id id : cover) usable_[id] = 0;
    for (const auto& [source, target] : edges) {
      if (source == target) continue;
      if (usable_[target] != 0) out_[source].push_back(target);
      if (usable_[source] != 0) in_[target].push_back(source);
    }
  }

  // Removes the free vertices one by one, hubs first, and finds no cycle through any.
  bool cover_is_valid() {
    std::vector<std::pair<std::size_t, Id>> order;
    for (Id v = 0; v < std::ssize(out_); ++v) order.emplace_back(out_[v].size() * in_[v].size(), v);
    std::ranges::sort(order, std::greater());
    return std::ranges::none_of(order, [&](const auto& entry) {
      return std::exchange(usable_[entry.second], 0) != 0 && on_cycle(entry.second);
    });
  }

  bool on_cycle(Id v) {
    std::vector<Id> reached{v};
    distance_[v] = 0;
    for (std::size_t i = 0; i < reached.size() && distance_[reached[i]] < k_ - 1; ++i) {
      for (const Id u : in_[reached[i]]) {
        if (usable_[u] == 0 || distance_[u] < k_) continue;
        distance_[u] = distance_[reached[i]] + 1;
        reached.push_back(u);
      }
    }
    const bool found = walk(v, 0);
    for (const Id u : reached) distance_[u] = k_;
    return found;
  }

 private:
  bool walk(Id v, int hops) {
    if (hops >= 2 && distance_[v] == 1) return true;
    return std::ranges::any_of(out_[v], [&](Id next) {
      if (usable_[next] == 0 || hops + 1 + distance_[next] > k_) return false;
      usable_[next] = 0;
      const bool found = walk(next, hops + 1);
      usable_[next] = 1;
      return found;
    });
  }

  int k_;
  std::vector<std::vector<Id>> out_, in_;
  std::vector<int> distance_;
  std::vector<char> usable_;
};

}  // namespace

Ruling referee(const EdgeList& edges, const IdSet& cover, std::uint32_t k) {
  Referee walker(edges, cover, static_cast<int>(k));
  const bool all_needed = std::ranges::all_of(cover, [&](Id v) { return walker.on_cycle(v); });
  return {walker.cover_is_valid(), all_needed};
}

}  // namespace hccc::test
