// Orders, against brute force.
#include "cover/edges/ordering.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/sorting.hpp"
#include "cover/edges/edge_cover.hpp"
#include "support/brute_force.hpp"

namespace hccc::test {
namespace {

using PairCosts = std::map<std::pair<Id, Id>, double>;

struct Placed {
  Id id;
  VertexId level;
  VertexId tangle;
  friend bool operator==(const Placed&, const Placed&) = default;
};

SolverSettings every_cycle() {
  SolverSettings settings;
  settings.rule = {1, kNoHopLimit};
  return settings;
}

// Rows of one pair weigh alike, so that the order of rows does not matter.
double row_weight(std::pair<Id, Id> row) {
  return static_cast<double>(scramble(row.first ^ scramble(row.second)) % 4);
}

Input weighted_input(Loaded& loaded, bool has_weights) {
  Input input = loaded.input();
  for (const auto& row : has_weights ? loaded.edges : EdgeList()) {
    input.weights.push_back(
        {{loaded.ids.find(row.first), loaded.ids.find(row.second)}, row_weight(row)});
  }
  return input;
}

std::vector<Placed> order_of(Loaded& loaded, bool has_weights, const SolverSettings& settings,
                             bool targets_go_first = false) {
  Input input = weighted_input(loaded, has_weights);
  Vector<VertexId> by_id = numbers_below(loaded.ids.size(), loaded.context);
  loaded.ids.sort(by_id);
  const Ordering ordering =
      order_vertices(std::move(input), by_id, targets_go_first, settings, loaded.context);
  std::vector<Placed> order;
  for (const VertexId v : ordering.ranked)
    order.push_back({loaded.ids[v], ordering.level[v], ordering.tangle[v]});
  return order;
}

PairCosts pairs_against(const std::vector<Id>& order, const PairCosts& pairs) {
  PairCosts against = pairs;
  std::erase_if(against, [&](const auto& pair) {
    return std::ranges::find(order, pair.first.first) < std::ranges::find(order, pair.first.second);
  });
  return against;
}

double total_cost(const PairCosts& pairs) {
  double total = 0;
  for (const auto& [pair, cost] : pairs) total += cost;
  return total;
}

// Cycles that share a vertex are in one tangle.
std::vector<IdSet> tangles_of(const EdgeList& edges) {
  std::vector<IdSet> tangles;
  for (const std::vector<Id>& cycle : all_cycles(edges, {1, kNoHopLimit})) {
    IdSet joined(cycle.begin(), cycle.end());
    std::erase_if(tangles, [&](const IdSet& tangle) {
      if (std::ranges::none_of(cycle, [&](Id id) { return tangle.contains(id); })) return false;
      joined.insert(tangle.begin(), tangle.end());
      return true;
    });
    tangles.push_back(joined);
  }
  std::ranges::sort(tangles, {},
                    [](const IdSet& ids) { return std::pair(-std::ssize(ids), *ids.begin()); });
  return tangles;
}

std::vector<Placed> expected_order(const EdgeList& edges, const PairCosts& cut) {
  std::map<Id, Placed> placed;
  for (const auto& [source, target] : edges) {
    for (const Id id : {source, target}) placed[id] = {id, 0, 0};
  }
  for (std::size_t round = 0; round < placed.size(); ++round) {
    for (const auto& edge : edges) {
      VertexId& level = placed[edge.second].level;
      if (!cut.contains(edge)) level = std::max(level, placed[edge.first].level + 1);
    }
  }
  VertexId number = 0;
  for (const IdSet& tangle : tangles_of(edges)) {
    ++number;
    for (const Id id : tangle) placed[id].tangle = number;
  }
  std::vector<Placed> order;
  order.reserve(placed.size());
  for (const auto& [id, entry] : placed) order.push_back(entry);
  std::ranges::stable_sort(order, {}, &Placed::level);
  return order;
}

TEST(Ordering, GoesAgainstTheEdgeCoverAloneAndExactFindsTheBestPermutation) {
  int with_several_tangles = 0;
  for (std::uint64_t seed = 0; seed < 360; ++seed) {
    SCOPED_TRACE(seed);
    EdgeList edges = random_graph(seed, 6);
    if (seed % 7 == 0) std::erase_if(edges, [](auto edge) { return edge.first >= edge.second; });
    SolverSettings settings = every_cycle();
    settings.algorithm =
        std::array{Algorithm::kAuto, Algorithm::kExact, Algorithm::kDarc}[seed % 3];
    const bool has_weights = seed % 2 == 0 && settings.algorithm != Algorithm::kDarc;
    PairCosts pairs;
    for (const auto& row : edges) pairs[row] = has_weights ? pairs[row] + row_weight(row) : 1;

    Loaded loaded(edges);
    PairCosts cut;
    for (const Edge edge :
         solve_edges(weighted_input(loaded, has_weights), settings, loaded.context).edges) {
      const std::pair pair(loaded.ids[edge.source], loaded.ids[edge.target]);
      cut[pair] = pairs.at(pair);
    }
    const std::vector<Placed> order = order_of(loaded, has_weights, settings);
    ASSERT_EQ(order, expected_order(edges, cut));
    EdgeList turned = edges;
    for (auto& [source, target] : turned) std::swap(source, target);
    PairCosts turned_cut;
    for (const auto& [pair, cost] : cut) turned_cut[{pair.second, pair.first}] = cost;
    ASSERT_EQ(order_of(loaded, has_weights, settings, true), expected_order(turned, turned_cut));
    std::vector<Id> ids(order.size());
    std::ranges::transform(order, ids.begin(), &Placed::id);
    EXPECT_EQ(pairs_against(ids, pairs), cut);
    with_several_tangles += std::ranges::count(order, 2U, &Placed::tangle) > 0 ? 1 : 0;

    if (settings.algorithm != Algorithm::kExact) continue;
    double best = HUGE_VAL;
    std::ranges::sort(ids);
    do {
      best = std::min(best, total_cost(pairs_against(ids, pairs)));
    } while (std::ranges::next_permutation(ids).found);
    EXPECT_EQ(total_cost(cut), best);
  }
  EXPECT_GT(with_several_tangles, 10);
}

TEST(Ordering, DependsNeitherOnTheOrderOfRowsNorOnThreads) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    EdgeList edges = skewed_graph(seed, 200, 400);
    const SolverSettings settings = every_cycle();
    Loaded first(edges);
    std::ranges::reverse(edges);
    Loaded second(edges, eager_threads(3));
    EXPECT_EQ(order_of(first, seed % 2 == 0, settings), order_of(second, seed % 2 == 0, settings));
  }
}

}  // namespace
}  // namespace hccc::test
