// Ring rows, and the evidence that is made of them, against brute force.
#include <gtest/gtest.h>

#include <cmath>

#include "evidence/profile.hpp"
#include "evidence/ring_vertices.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

constexpr std::array kLadderPercents = {0, 1, 2, 5, 10, 20, 50};

std::set<std::int64_t> found_keys(LoadedPayments& loaded) {
  const Input input = loaded.timed_input();
  std::set<std::int64_t> keys;
  for (const RowNumber row :
       ring_rows({*input.ledger, *input.ids, loaded.rule.lengths}, loaded.context)) {
    keys.insert(loaded.payments[row].key);
  }
  return keys;
}

Payments true_ring_rows(const Payments& payments, const RingRule& rule) {
  const auto keys = all_ring_rows(payments, rule);
  Payments rows = payments;
  std::erase_if(rows, [&](const Payment& row) { return !keys.contains(row.key); });
  return rows;
}

void expect_true_rows(LoadedPayments& loaded, std::size_t& total) {
  std::set<std::int64_t> expected;
  for (const Payment& row : true_ring_rows(loaded.payments, loaded.rule)) expected.insert(row.key);
  ASSERT_EQ(found_keys(loaded), expected);
  if (loaded.rule.timed) {
    // A busy triangle elsewhere makes the quick filter give up, so that the search sees every row.
    Payments crowded = loaded.payments;
    for (Id i = 0; i < 3 * (loaded.payments.size() > 99 ? 36 : 22); ++i) {
      crowded.push_back(
          {-7000 - i % 3, -7000 - (i + 1) % 3, loaded.rule.strict ? i % 3 : 0, 100, -1});
    }
    LoadedPayments unfiltered(crowded, loaded.rule);
    std::set<std::int64_t> keys = found_keys(unfiltered);
    keys.erase(-1);
    ASSERT_EQ(keys, expected);
  }
  total += expected.size();
}

RingRule at_step(RingRule rule, std::optional<std::int64_t> percent) {
  rule.tolerance_percent = percent;
  rule.rise_percent.reset();
  return rule;
}

IdSet senders(const Payments& rows) {
  IdSet ids;
  for (const Payment& row : rows) ids.insert(row.source);
  return ids;
}

// Few enough rows on each edge that the oracle can try every choice.
Payments small_ledger(std::uint64_t seed) {
  Payments payments = random_payments(seed, 6);
  payments.resize(std::min<std::size_t>(payments.size(), 36));
  return payments;
}

TEST(RingRows, AreThoseOfBruteForceUnderEveryRuleOnAnyNumberOfThreads) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(small_ledger(seed), random_ring_rule(seed),
                          seed % 20 == 0 ? eager_threads(3) : Host());
    ASSERT_NO_FATAL_FAILURE(expect_true_rows(loaded, total));
  }
  EXPECT_GT(total, 4000U);
}

// Only long lists are searched, cut short, gone round, swept and ruled out in groups.
TEST(RingRows, AtHubsAndOnBusyEdgesAreThoseOfBruteForce) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    EdgeList edges = seed % 2 == 0 ? skewed_graph(seed, 200, 130) : random_graph(seed, 6);
    for (Id leaf = 0; seed % 2 == 0 && leaf < 200; ++leaf)
      edges.insert(edges.end(), {{999, leaf}, {leaf, 999}});
    for (std::size_t i = 0; seed % 2 == 1 && i < 240; ++i)
      edges.push_back(edges[i % 2 * 2 % edges.size()]);
    Payments payments = as_payments(edges);
    for (Payment& payment : payments) {
      payment.time = static_cast<std::int64_t>(random.below(seed % 8 < 2 ? 3 : 40));
      payment.amount = 850 + static_cast<std::int64_t>(random.below(300));
      payment.group = random.below(8) == 0 ? 1 : 0;
    }
    RingRule rule = random_ring_rule(seed);
    rule.lengths = {2 + static_cast<std::uint32_t>(random.below(2)), seed % 2 == 0 ? 5U : 4U};
    if (rule.window) *rule.window *= 2;
    LoadedPayments loaded(payments, rule);
    ASSERT_NO_FATAL_FAILURE(expect_true_rows(loaded, total));
  }
  EXPECT_GT(total, 5000U);
}

// Each customer passes another amount on to the next hub, so that would be a second break.
TEST(RingRows, CostLittleWhereNoAmountCanLeadBackToAHub) {
  Payments payments;
  for (Id i = 0; i < 6000; ++i) {
    const Id hub = -1 - i % 2;
    payments.push_back({hub, i, 0, 100 + i % 3, 2 * i});
    payments.push_back({i, -3 - hub, 0, 200 + i % 3, 2 * i + 1});
    payments.push_back({-3 - hub, 6000 + i, 0, 200 + i % 3, -1 - i});
    payments.push_back({6000 + i, hub, 0, 300, -6001 - i});
  }
  Host host;
  int polls = 0;
  host.service = [&] { ++polls; };
  RingRule rule;
  rule.timed = false;
  rule.tolerance_percent = 5;
  LoadedPayments loaded(payments, rule, host);
  EXPECT_TRUE(found_keys(loaded).empty());
  EXPECT_LT(polls, 2000);
}

TEST(RingRows, OfPlainGraphsAreTheEdgesOfBruteForceCycles) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 900; ++seed) {
    SCOPED_TRACE(seed);
    const bool is_large = seed % 30 == 0;
    RingRule rule;
    rule.timed = false;
    rule.lengths = is_large ? CycleRule{3, 4 + static_cast<std::uint32_t>(seed / 30 % 2)}
                            : random_ring_rule(seed).lengths;
    LoadedPayments loaded(
        as_payments(is_large ? skewed_graph(seed, 150, 200) : random_graph(seed, 8)), rule,
        seed % 20 == 0 ? eager_threads(3) : Host());
    ASSERT_NO_FATAL_FAILURE(expect_true_rows(loaded, total));
  }
  EXPECT_GT(total, 4000U);
}

// Only long lists are searched for the near vertices, or sampled.
TEST(RingRows, OfPlainGraphsWithHubsAreTheEdgesOfBruteForceCycles) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto customer = [&] { return static_cast<Id>(random.below(900)); };
    EdgeList edges;
    for (int i = 0; i < 1000; ++i) edges.emplace_back(customer(), customer());
    for (int i = 0; i < 600; ++i) edges.emplace_back(-1, customer());
    for (int i = 0; i < 200; ++i) edges.emplace_back(customer(), -1 - i % 2);
    for (int i = 0; i < 20; ++i) edges.emplace_back(-2, customer());
    // A long way round keeps every customer in the one component.
    for (Id v = 0; v < 900; ++v) edges.emplace_back(v, (v + 1) % 900);
    RingRule rule;
    rule.timed = false;
    rule.lengths = {2 + static_cast<std::uint32_t>(seed % 2),
                    3 + static_cast<std::uint32_t>(seed % 3)};
    std::set<std::pair<Id, Id>> on_cycles;
    for (const auto& cycle : all_cycles(edges, rule.lengths)) {
      for (const auto& edge : ring(cycle)) on_cycles.insert(edge);
    }
    LoadedPayments loaded(as_payments(edges), rule);
    std::set<std::int64_t> expected;
    for (const Payment& row : loaded.payments) {
      if (on_cycles.contains({row.source, row.target})) expected.insert(row.key);
    }
    ASSERT_EQ(found_keys(loaded), expected);
    total += expected.size();
  }
  EXPECT_GT(total, 10'000U);
}

TEST(RingRows, WithNoHopLimitAreTheEdgesWithAnotherWayBack) {
  std::size_t without = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    // A tree of two-way edges, and a few more that give some of them another way back.
    Random random(seed);
    constexpr Id kVertices = 30;
    std::set<std::pair<Id, Id>> edges;
    const auto below = [&](Id limit) { return static_cast<Id>(random.below(limit)); };
    for (Id v = 1; v < kVertices; ++v) {
      const Id parent = v - 1 - below(std::min<Id>(v, 1 + static_cast<Id>(seed % 8)));
      edges.emplace(v, parent);
      if (below(8) > 0) edges.emplace(parent, v);
    }
    for (Id more = below(12); more > 0; --more) edges.emplace(below(kVertices), below(kVertices));
    const Payments payments = as_payments({edges.begin(), edges.end()});
    std::set<std::int64_t> expected;
    for (const Payment& payment : payments) {
      std::set<Id> reached{payment.target};
      for (std::size_t known = 0; known < reached.size();) {
        known = reached.size();
        for (const auto& [a, b] : edges) {
          if (reached.contains(a) && (a != payment.target || b != payment.source))
            reached.insert(b);
        }
      }
      if (payment.source != payment.target && reached.contains(payment.source))
        expected.insert(payment.key);
    }
    without += payments.size() - expected.size();
    RingRule rule;
    rule.timed = false;
    rule.lengths = {3, kNoHopLimit};
    LoadedPayments loaded(payments, rule, seed % 2 == 0 ? eager_threads(2) : Host());
    ASSERT_EQ(found_keys(loaded), expected) << seed;
  }
  EXPECT_GT(without, 2000U);
}

TEST(RingRows, CostLittleWhereManyEdgesLeadOnlyStraightBack) {
  EdgeList edges = skewed_graph(1, 3000, 30'000);
  for (Id v = 0; v < 3000; ++v) edges.insert(edges.end(), {{v, -1 - v}, {-1 - v, v}});
  for (const std::uint32_t hop_limit : {12U, kNoHopLimit}) {
    Host host;
    int polls = 0;
    host.service = [&] { ++polls; };
    RingRule rule;
    rule.timed = false;
    rule.lengths = {3, hop_limit};
    LoadedPayments loaded(as_payments(edges), rule, host);
    EXPECT_LE(found_keys(loaded).size(), edges.size() - 6000);
    EXPECT_LT(polls, 1000) << hop_limit;
  }
}

TEST(RingRows, ARowClosesAShortestRingExactlyWhenItIsOne) {
  for (std::uint64_t seed = 5000; seed < 5250; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(small_ledger(seed), random_ring_rule(seed));
    const Input input = loaded.timed_input();
    Payments usable = loaded.payments;
    Vector<VertexId> ignored;
    if (const Id id = usable.back().source; seed % 3 == 0) {
      ignored = {loaded.ids.find(id), kNoVertex};
      std::erase_if(usable,
                    [&](const Payment& row) { return row.source == id || row.target == id; });
    }
    auto shortest = all_ring_rows(usable, loaded.rule);
    for (RowNumber row = 0; row < loaded.payments.size(); row += 2) {
      Payments ring =
          loaded.ring_rows({{},
                            shortest_ring_with({*input.ledger, *input.ids, loaded.rule.lengths},
                                               row, ignored, loaded.context)});
      ASSERT_EQ(ring.size(), shortest[loaded.payments[row].key]);
      if (ring.empty()) continue;
      ASSERT_EQ(ring[0].key, loaded.payments[row].key);
      ASSERT_EQ(all_ring_rows(ring, loaded.rule).size(), ring.size());
    }
  }
}

TEST(RingRows, CostLittleWhereRingsArePastCounting) {
  // Two hubs with many customers each way, and a triangle with many rows on each edge.
  Payments payments;
  Random random(1);
  const auto add = [&](Id source, Id target) {
    payments.push_back({source, target, static_cast<std::int64_t>(random.below(100'000)),
                        1000 + static_cast<std::int64_t>(random.below(50)), std::ssize(payments)});
  };
  for (Id i = 10; i < 2010; ++i) {
    for (const auto& [a, b] : EdgeList{{0, i}, {i, 1}, {1, -i}, {-i, 0}, {2, 3}, {3, 4}, {4, 2}})
      add(a, b);
  }
  for (const bool any_order : {false, true}) {
    for (const std::optional<std::int64_t> tolerance : {std::optional<std::int64_t>(), {10}}) {
      Host host;
      int polls = 0;
      host.service = [&] { ++polls; };
      LoadedPayments loaded(payments, {{3, 5}, true, false, 60'000, tolerance, {}, any_order},
                            host);
      EXPECT_GT(found_keys(loaded).size(), payments.size() / 2);
      EXPECT_LT(polls, 4000) << any_order << tolerance.has_value();
    }
  }
}

TEST(RingVertices, HaveTheSumsGroupsStepsAndRanksOfBruteForce) {
  for (std::uint64_t seed = 7000; seed < 7200; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(small_ledger(seed), random_ring_rule(seed));
    const Payments rows = true_ring_rows(loaded.payments, loaded.rule);
    const CycleList rings = all_rings(loaded.payments, loaded.rule);
    std::map<Id, double> step_of;
    for (const int percent : kLadderPercents) {
      for (const Id id : senders(true_ring_rows(loaded.payments, at_step(loaded.rule, percent)))) {
        step_of.try_emplace(id, percent / 100.0);
      }
    }
    const auto rank_by = static_cast<RankBy>(seed % 4);
    Solved solved = solve(loaded.timed_input(), one_pass(loaded.rule.lengths), loaded.context);
    const IdSet cover = loaded.id_set(solved.problem, solved.solution.cover);

    std::vector<std::tuple<double, std::int64_t, std::int64_t, Id>> ranking;
    std::map<Id, VertexId> group_of;
    VertexId groups = 0;
    for (const RingVertex& found :
         ring_vertices(solved.problem, rank_by, loaded.context).vertices) {
      const Id id = loaded.ids[found.vertex];
      std::int64_t sent = 0;
      std::int64_t sum = 0;
      std::int64_t size = 0;
      for (const Payment& row : rows) {
        sent += row.source == id ? 1 : 0;
        sum += row.source == id ? row.amount : 0;
        size += row.source == id ? std::abs(row.amount) : 0;
      }
      ASSERT_EQ(found.ring_rows, static_cast<std::uint64_t>(sent));
      ASSERT_EQ(found.amount.value().text(), std::to_string(sum));
      ASSERT_EQ(found.in_cover, cover.contains(id));
      const double step = step_of.contains(id) ? step_of[id] : 1;
      ASSERT_EQ(found.tolerance.value_or(1), step);
      ASSERT_LE(found.ring_group, groups + 1);
      groups = std::max(groups, group_of[id] = found.ring_group);
      const auto cycles =
          std::ranges::count_if(rings, [&](auto& r) { return std::ranges::count(r, id) > 0; });
      const std::array<double, 4> first = {-1.0 * cycles, -1.0 * sent, -1.0 * size, step};
      ranking.emplace_back(first[seed % 4], -size, -sent, id);
    }
    ASSERT_EQ(ranking.size(), senders(rows).size());
    ASSERT_TRUE(std::ranges::is_sorted(ranking));

    std::map<Id, Id> lowest;
    for (const Id id : senders(rows)) lowest[id] = id;
    for (std::size_t round = 0; round < lowest.size(); ++round) {
      for (const Payment& row : rows)
        lowest[row.target] = std::min(lowest[row.target], lowest[row.source]);
    }
    for (const auto& [a, group] : group_of) {
      for (const auto& [b, other] : group_of) ASSERT_EQ(group == other, lowest[a] == lowest[b]);
    }
    if (rank_by == RankBy::kCycles) continue;
    std::erase_if(ranking, [&](const auto& entry) { return !cover.contains(std::get<3>(entry)); });
    const auto check = [&](const Evidence& evidence) {
      EXPECT_EQ(loaded.ids[evidence.vertex], std::get<3>(ranking.at(evidence.rank - 1)));
    };
    explain_cover(solved.problem, loaded.context, check, rank_by);
  }
}

std::vector<ProfileStep> profile_of(LoadedPayments loaded) {
  const Input input = loaded.timed_input();
  return profile({*input.ledger, *input.ids, loaded.rule.lengths}, loaded.context);
}

auto as_pair(RingTotals totals) {
  return std::pair(totals.vertices, totals.ring_rows);
}

TEST(Profile, CountsAsBruteForceDoesAndShufflesAlikeForAnyRowOrder) {
  for (std::uint64_t seed = 9000; seed < 9080; ++seed) {
    SCOPED_TRACE(seed);
    Payments payments = small_ledger(seed);
    const RingRule rule = random_ring_rule(seed);
    // Shuffling within a group then changes nothing.
    const bool is_uniform = rule.grouped && seed % 2 == 0;
    for (Payment& row : payments) {
      if (is_uniform) row.time = row.amount = 100 * (row.group + 1);
    }
    const std::vector<ProfileStep> steps = profile_of({payments, rule});
    const std::vector<ProfileStep> reversed =
        profile_of({{payments.rbegin(), payments.rend()}, rule});
    ASSERT_EQ(steps.size(), rule.timed ? 9U : 8U);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const std::optional<double> step = steps[i].tolerance;
      ASSERT_EQ(step.has_value(), i < 8);
      const Payments rows = true_ring_rows(
          payments, at_step(rule, step ? std::optional(std::lround(*step * 100)) : std::nullopt));
      ASSERT_EQ(as_pair(steps[i].real), std::pair(senders(rows).size(), rows.size()));
      ASSERT_EQ(as_pair(steps[i].by_chance), as_pair(reversed[i].by_chance));
      ASSERT_TRUE(!is_uniform || as_pair(steps[i].by_chance) == as_pair(steps[i].real));
    }
  }
}

TEST(Profile, TellsPlantedRingsFromChance) {
  Payments payments;
  for (Id ring = 0; ring < 300; ++ring) {
    for (Id hop = 0; hop < 5; ++hop) {
      payments.push_back(
          {5 * ring + hop, 5 * ring + (hop + 1) % 5, 100 * ring + hop, Id{1} << ring % 50});
    }
  }
  for (const ProfileStep& step : profile_of({payments, {{3, 5}, true, false, {}, {}}})) {
    EXPECT_EQ(step.real.ring_rows, payments.size());
    EXPECT_LT(step.by_chance.ring_rows, payments.size() / 10);
  }
}

}  // namespace
}  // namespace hccc::test
