#include <gtest/gtest.h>

#include <set>

#include "base/sorting.hpp"
#include "cycles/timed/candidate_hops.hpp"
#include "support/timed_rows.hpp"

namespace hccc::test {
namespace {

std::set<std::int64_t> keys_that_return(const Payments& payments, const RingRule& rule,
                                        unsigned threads = 1) {
  Host host;
  host.max_threads = threads;
  host.parallel_threshold = 0;
  Context context(host);
  LoadedPayments loaded(payments, rule);
  const Input input = loaded.timed_input();
  const Ledger& ledger = *input.ledger;
  const HopSet set = candidate_hops(ledger, ledger.rule(), numbers_below(ledger.size(), context),
                                    rule.lengths, input.ids->size(), context);
  std::set<std::int64_t> keys;
  for (const Hop& hop : set.hops) keys.insert(payments[hop.row].key);
  return keys;
}

TEST(TemporalPaths, KeepEveryRingRow) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const RingRule rule = random_ring_rule(seed);
    const Payments payments = random_payments(seed, 6);
    const std::set<std::int64_t> kept = keys_that_return(payments, rule);
    for (const auto& entry : all_ring_rows(payments, rule)) {
      ASSERT_TRUE(kept.contains(entry.first)) << "seed " << seed;
    }
  }
}

TEST(TemporalPaths, DropCyclesThatAreOutOfOrderOnAnyNumberOfThreads) {
  // Triangles, of which every tenth has its times rising and the others falling.
  Payments payments;
  std::set<std::int64_t> in_order;
  for (Id v = 0; v < 9000; ++v) {
    const Id first = v / 3 * 3;
    const bool rises = first % 30 == 0;
    payments.push_back({v, first + (v + 1) % 3, rises ? v : -v, 100, v});
    if (rises) in_order.insert(v);
  }
  RingRule rule;
  rule.window = 2;
  for (const unsigned threads : {1, 3}) {
    EXPECT_EQ(keys_that_return(payments, rule, threads), in_order);
  }
}

}  // namespace
}  // namespace hccc::test
