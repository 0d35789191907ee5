// Finding, listing, counting and covering cycles, plain and in time order.
#include <gtest/gtest.h>

#include <algorithm>

#include "base/error.hpp"
#include "cover/verifier.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

bool holds(const std::vector<Id>& cycle, Id id) {
  return std::ranges::count(cycle, id) > 0;
}

// The length of the shortest ring through `id` that holds no other vertex of `barred`, or 0.
std::size_t shortest_ring(const CycleList& rings, Id id, const IdSet& barred) {
  std::size_t shortest = 0;
  for (const auto& ring : rings) {
    const auto is_barred = [&](Id u) { return u != id && barred.contains(u); };
    if (!holds(ring, id) || std::ranges::any_of(ring, is_barred)) continue;
    if (shortest == 0 || ring.size() < shortest) shortest = ring.size();
  }
  return shortest;
}

bool rows_lead_round(const std::vector<Id>& cycle, const Payments& rows) {
  EdgeList edges;
  for (const Payment& row : rows) edges.emplace_back(row.source, row.target);
  return edges == ring(cycle);
}

CycleList from_lowest_ids(const LoadedPayments& loaded, const std::vector<Ring>& rings) {
  CycleList cycles;
  for (const Ring& ring : rings) {
    std::vector<Id>& cycle = cycles.emplace_back(loaded.ring_ids(ring));
    std::rotate(cycle.begin(), std::ranges::min_element(cycle), cycle.end());
  }
  std::sort(cycles.begin(), cycles.end());
  return cycles;
}

std::vector<std::int64_t> keys_of(const LoadedPayments& loaded, const std::vector<Ring>& rings) {
  std::vector<std::int64_t> keys;
  for (const Ring& ring : rings) {
    for (const Payment& row : loaded.ring_rows(ring)) keys.push_back(row.key);
  }
  return keys;
}

std::vector<Evidence> explained(Problem& problem, Context& context) {
  std::vector<Evidence> all;
  explain_cover(problem, context, [&](const Evidence& evidence) { all.push_back(evidence); });
  return all;
}

// Ends a computation after this many polls, which stand for work and not for time.
Host poll_limit(int polls) {
  Host host;
  host.service = [polls]() mutable {
    if (--polls < 0) throw Error(sqlstate::kCanceled, "too much work", "");
  };
  return host;
}

RingRule ring_rule(CycleRule lengths, std::optional<std::int64_t> window = std::nullopt,
                   std::optional<std::int64_t> tolerance_percent = std::nullopt) {
  return {lengths, true, false, window, tolerance_percent};
}

TEST(Listing, GivesEachRingOnceWithRowsThatProveItWhateverTheRowOrder) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(random_payments(seed, 8), random_ring_rule(seed));
    CycleList expected = all_rings(loaded.payments, loaded.rule);
    std::sort(expected.begin(), expected.end());
    const std::vector<Ring> rings = loaded.list();
    ASSERT_EQ(from_lowest_ids(loaded, rings), expected);
    for (const Ring& ring : rings) {
      ASSERT_TRUE(rows_lead_round(loaded.ring_ids(ring), loaded.ring_rows(ring)));
      ASSERT_TRUE(follow_each_other(loaded.ring_rows(ring), loaded.rule));
    }
    total += rings.size();
    if (seed % 3 != 0) continue;

    LoadedPayments reversed({loaded.payments.rbegin(), loaded.payments.rend()}, loaded.rule,
                            seed % 30 == 0 ? eager_threads(2) : Host());
    ASSERT_EQ(keys_of(reversed, reversed.list()), keys_of(loaded, rings));
    const Id a = loaded.payments.front().source;
    const Id b = loaded.payments.back().target;
    std::erase_if(expected,
                  [&](const auto& cycle) { return !holds(cycle, a) && !holds(cycle, b); });
    const Vector<VertexId> through = {loaded.ids.find(a), kNoVertex, loaded.ids.find(b)};
    ASSERT_EQ(from_lowest_ids(loaded, loaded.list({through, {}})), expected);
  }
  EXPECT_GT(total, 5000U);
}

// Slicing drops such rows.
TEST(Listing, RowsOnNoRingChangeNeitherWhereARingStartsNorWhichRowsItShows) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const EdgeList edges = random_graph(seed, 5);
    Payments payments;
    for (std::int64_t key = 0; key < 60 && !edges.empty(); ++key) {
      const auto [source, target] = edges[random.below(edges.size())];
      payments.push_back({source, target, static_cast<std::int64_t>(random.below(30)),
                          static_cast<std::int64_t>(80 + random.below(40)), key});
    }
    RingRule rule = random_ring_rule(seed);
    rule.timed = true;
    rule.window = random.below(12);
    const auto shown = [&] {
      LoadedPayments loaded(payments, rule);
      std::set<std::vector<std::int64_t>> rings;
      for (const Ring& ring : loaded.list()) {
        EXPECT_TRUE(follow_each_other(loaded.ring_rows(ring), rule));
        rings.insert(keys_of(loaded, {ring}));
      }
      return rings;
    };
    const auto among_all = shown();
    const auto on_rings = all_ring_rows(payments, rule);
    std::erase_if(payments, [&](const Payment& row) { return !on_rings.contains(row.key); });
    ASSERT_EQ(shown(), among_all);
    total += among_all.size();
  }
  EXPECT_GT(total, 2000U);
}

TEST(Listing, OfManyBusyDaysCostsWhatTheirOwnRowsDo) {
  Random random(1);
  Payments payments;
  for (std::int64_t i = 0; i < 20'000; ++i) {
    payments.push_back({static_cast<Id>(random.below(30)), static_cast<Id>(random.below(30)),
                        i / 80, static_cast<std::int64_t>(80 + random.below(40)), i});
  }
  LoadedPayments loaded(payments, ring_rule({3, 4}, 0, 10), poll_limit(2500));
  EXPECT_GT(loaded.list().size(), 100U);
}

TEST(Listing, SendsANoticeExactlyWhenTheCapLeavesCyclesOut) {
  for (const std::uint64_t cap : {0, 13, 14, 15}) {
    int notices = 0;
    Host host;
    host.notice = [&](const Notice&) { ++notices; };
    LoadedPayments loaded(as_payments(complete_graph(4)), ring_rule({3, 4}), host);
    EXPECT_EQ(loaded.list({{}, cap}).size(), std::min<std::uint64_t>(cap, 14));
    EXPECT_EQ(notices, cap < 14 ? 1 : 0);
  }
}

TEST(Listing, BacksOutOfDeadEndsWithExponentiallyManyBranches) {
  // From -1, the chain looks like a way home, but leads only back to 0, which is on the path.
  EdgeList edges = diamond_chain(60);
  edges.insert(edges.end(), {{-1, 0}, {0, -2}, {-2, -1}});
  for (const bool timed : {false, true}) {
    RingRule rule = ring_rule({3, kNoHopLimit});
    rule.timed = timed;
    LoadedPayments loaded(as_payments(edges), rule, poll_limit(2000));
    loaded.input();
    EXPECT_EQ(loaded.list({Vector<VertexId>{loaded.ids.find(-1)}, {}}).size(), 1U);
    rule.lengths.hop_limit = 119;
    EXPECT_EQ(LoadedPayments(as_payments(edges), rule, poll_limit(2000)).list().size(), 1U);
  }
}

// Dense enough that the plain walker checks its path, and grows its distances, in mid-search.
TEST(Listing, AgreesWithBruteForceOnLargerGraphs) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    RingRule rule = ring_rule({2 + static_cast<std::uint32_t>(seed % 2), 5});
    rule.timed = seed >= 3;
    if (rule.timed) rule.window = 30;
    Payments payments = as_payments(skewed_graph(seed, 400, 900));
    Random random(seed);
    for (Payment& payment : payments) payment.time = static_cast<std::int64_t>(random.below(60));
    LoadedPayments loaded(payments, rule);
    CycleList expected = all_rings(payments, rule);
    std::sort(expected.begin(), expected.end());
    EXPECT_EQ(from_lowest_ids(loaded, loaded.list()), expected) << seed;
  }
}

TEST(TimedRings, ADiamondChainThatJustFailsCostsLittle) {
  constexpr int kDiamonds = 50;
  enum Flaw { kTooSlow, kOutOfOrder, kTwoJumpsInAmount };
  for (const Flaw flaw : {kTooSlow, kOutOfOrder, kTwoJumpsInAmount}) {
    for (const Id flawed : {0, 20, kDiamonds - 1}) {
      Payments payments = as_payments(diamond_chain(kDiamonds));
      for (Payment& payment : payments) {
        const Id diamond = payment.source / 3;
        if (flaw == kTooSlow) payment.time = (diamond + flawed) % kDiamonds;
        if (flaw == kOutOfOrder) payment.time = diamond == flawed || diamond == 10 ? 1 : 0;
        if (flaw == kTwoJumpsInAmount && diamond == flawed) payment.amount = 500;
      }
      LoadedPayments loaded(payments, ring_rule({3, kNoHopLimit}, kDiamonds - 2, 10),
                            poll_limit(3000));
      EXPECT_TRUE(loaded.list().empty()) << flaw << " " << flawed;
    }
  }
}

TEST(TimedRings, ParallelRowsAddUpAndDoNotMultiply) {
  constexpr std::int64_t kCopies = 3000;
  for (const std::optional<std::int64_t> tolerance : {std::optional<std::int64_t>(), {10}}) {
    for (const bool closes : {false, true}) {
      // Only the ring's last edge decides, and it is late by one unless `closes`.
      Payments payments;
      for (Id v = 0; v < 5; ++v) {
        for (std::int64_t i = 0; i < kCopies; ++i) {
          payments.push_back({v, (v + 1) % 5, v * kCopies + i, 10'000 + i % 97, 0});
        }
      }
      LoadedPayments loaded(payments, ring_rule({3, 5}, 3 * kCopies + (closes ? 1 : 0), tolerance),
                            poll_limit(4000));
      EXPECT_EQ(loaded.list().size(), closes ? 1U : 0U);
    }
  }
}

// Small random graphs have neither hubs nor many rows on an edge, and so miss those shortcuts.
TEST(TimedRings, HubsAndBusyEdgesAgreeWithBruteForce) {
  std::size_t total = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool has_hub = seed % 2 == 0;
    EdgeList edges = has_hub ? skewed_graph(seed, 300, 120) : random_graph(seed, 6);
    for (Id leaf = 0; has_hub && leaf < 300; ++leaf) {
      edges.insert(edges.end(), {{999, leaf}, {leaf, 999}});
    }
    // Only the first edges are busy, which the oracle can afford.
    for (std::size_t i = 0; !has_hub && i < 500; ++i) edges.push_back(edges[i % 2]);
    Payments payments = as_payments(edges);
    for (Payment& payment : payments) {
      payment.time = static_cast<std::int64_t>(random.below(seed % 8 < 4 ? 3 : 300));
      payment.amount = 900 + static_cast<std::int64_t>(random.below(200));
    }
    RingRule rule = ring_rule({2 + static_cast<std::uint32_t>(seed % 3 % 2), 4}, 250);
    if (seed % 4 < 2) rule.tolerance_percent = 8;
    rule.any_order = seed % 5 == 0;
    if (rule.any_order) rule.window = 40;
    LoadedPayments loaded(payments, rule);
    const CycleList rings = all_rings(payments, rule);
    const Problem problem = loaded.timed_problem();
    const std::unique_ptr<CycleWalker> walker = make_walker(problem, loaded.context);
    for (VertexId v = 0; v < problem.input_vertex.size(); ++v) {
      walker->admit(v);
      problem.finder->release(v);
    }
    for (VertexId v = 0; v < problem.input_vertex.size(); ++v) {
      const Id id = loaded.ids[problem.input_vertex[v]];
      const std::size_t count = std::ranges::count_if(rings, [&](auto& r) { return holds(r, id); });
      ASSERT_EQ(walker->count(v, 1'000'000'000).cycles, count);
      Cycle cycle;
      ASSERT_EQ(problem.finder->find(v, &cycle) ? cycle.size() : 0, shortest_ring(rings, id, {}));
    }
    total += rings.size();
  }
  EXPECT_GT(total, 1000U);
}

TEST(TimedRings, AProtectedHubIsNotScannedForEachOfItsCustomers) {
  constexpr Id kTriangles = 20'000;
  Payments payments;
  for (Id i = 1; i <= kTriangles; ++i) {
    const std::int64_t step = i % 2 == 0 ? 1 : -1;
    payments.insert(payments.end(),
                    {{0, i, 3 * i}, {i, -i, 3 * i + step}, {-i, 0, 3 * i + 2 * step}});
  }
  LoadedPayments loaded(payments, ring_rule({3, 5}), poll_limit(3000));
  const Costs costs = {{0, std::numeric_limits<double>::infinity()}};
  const Solved solved = solve(loaded.timed_input(costs), one_pass({3, 5}), loaded.context);
  EXPECT_EQ(std::ssize(solved.solution.cover), kTriangles / 2);
}

TEST(TimedRings, TheFinderAgreesWithBruteForceWhileTheFreeSetChanges) {
  for (std::uint64_t seed = 2000; seed < 3200; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(random_payments(seed, 9), random_ring_rule(seed));
    const CycleList rings = all_rings(loaded.payments, loaded.rule);
    Problem problem = loaded.timed_problem();
    if (problem.input_vertex.empty()) continue;
    Random random(seed);
    IdSet barred;
    if (seed % 4 == 0) {
      Vector<VertexId> kept;
      for (VertexId v = problem.finder->vertex_count(); v-- > 1;) kept.push_back(v);
      if (kept.empty()) continue;
      barred = loaded.id_set(problem, std::array{VertexId{0}});
      problem.finder = problem.finder->restricted_to(kept, loaded.context);
      problem.input_vertex = problem.to_input(kept);
    }
    CycleFinder& finder = *problem.finder;
    const auto pick = [&] { return static_cast<VertexId>(random.below(finder.vertex_count())); };
    const auto id_of = [&](VertexId v) { return loaded.ids[problem.input_vertex[v]]; };
    for (VertexId v = 0; v < finder.vertex_count(); ++v) finder.release(v);
    for (int step = 0; step < 12; ++step) {
      const VertexId v = pick();
      const Steering steering{step % 4 == 3 ? pick() : kNoVertex,
                              step % 2 == 0 ? &random : nullptr};
      IdSet unusable = barred;
      if (steering.avoid != kNoVertex) unusable.insert(id_of(steering.avoid));
      const std::size_t expected = shortest_ring(rings, id_of(v), unusable);
      Cycle cycle;
      ASSERT_EQ(finder.find(v, nullptr, steering), expected > 0);
      ASSERT_EQ(finder.find(v, &cycle, steering), expected > 0);
      if (expected > 0) {
        ASSERT_EQ(cycle.front(), v);
        ASSERT_TRUE(is_listed(rings, loaded.ids_of(problem, cycle)));
        ASSERT_EQ(shortest_ring({loaded.ids_of(problem, cycle)}, id_of(v), unusable), expected);
      }
      if (step % 3 != 2) continue;
      const VertexId moved = pick();
      if (barred.insert(id_of(moved)).second) {
        finder.block(moved);
      } else {
        barred.erase(id_of(moved));
        finder.release(moved);
      }
    }
  }
}

TEST(Evidence, CoversAreRightAndComeWithTrueCountsAndShortestWitnesses) {
  for (std::uint64_t seed = 4000; seed < 4400; ++seed) {
    SCOPED_TRACE(seed);
    LoadedPayments loaded(random_payments(seed, 9), random_ring_rule(seed));
    const CycleList rings = all_rings(loaded.payments, loaded.rule);
    SolverSettings settings = one_pass(loaded.rule.lengths);
    settings.wants_bound = true;
    if (seed % 8 == 0) settings.effort = 1;
    if (seed % 8 == 1) settings.algorithm = Algorithm::kExact;
    Costs costs;
    if (seed % 3 == 0) costs = {{loaded.payments[0].source, 3}, {loaded.payments[0].target, 0.5}};
    Solved solved = solve(loaded.timed_input(costs), settings, loaded.context);
    const IdSet cover = loaded.id_set(solved.problem, solved.solution.cover);
    ASSERT_TRUE(is_minimal_cover(rings, cover));
    ASSERT_LE(solved.solution.lower_bound, optimum(rings, costs));
    if (solved.solution.optimal) {
      ASSERT_EQ(solved.problem.cost(solved.solution.cover), optimum(rings, costs));
    }
    Problem fresh = loaded.timed_problem();
    ASSERT_TRUE(verify_cover(fresh, solved.problem.to_input(solved.solution.cover), loaded.context)
                    .minimal());

    std::vector<std::pair<std::int64_t, Id>> ranking;
    for (const Evidence& evidence : explained(solved.problem, loaded.context)) {
      const Id id = loaded.ids[evidence.vertex];
      const std::int64_t count =
          std::ranges::count_if(rings, [&](auto& r) { return holds(r, id); });
      ranking.emplace_back(-count, id);
      ASSERT_EQ(evidence.rank, ranking.size());
      ASSERT_TRUE(evidence.cycles_exact);
      ASSERT_EQ(evidence.cycles, static_cast<std::uint64_t>(count));
      const std::vector<Id> witness = loaded.ring_ids(evidence.witness);
      ASSERT_EQ(witness.at(0), id);
      ASSERT_TRUE(is_listed(rings, witness));
      ASSERT_EQ(shortest_ring({witness}, id, cover), shortest_ring(rings, id, cover));
      ASSERT_TRUE(rows_lead_round(witness, loaded.ring_rows(evidence.witness)));
    }
    ASSERT_EQ(ranking.size(), cover.size());
    ASSERT_TRUE(std::ranges::is_sorted(ranking));
  }
}

}  // namespace
}  // namespace hccc::test
