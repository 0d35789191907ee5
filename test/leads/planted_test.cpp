// Ledgers too large for the oracle: planted rings lead, and nothing depends on the order of rows or
// on the number of threads.
#include <gtest/gtest.h>

#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

constexpr int kNoisyRows = 5000;
constexpr int kPlantedRings = 8;

// Of 5 to 12 hops. Every second passes the hub, and every third is out of order.
Payments with_planted_rings() {
  Payments payments = noisy_payments(5, 600, kNoisyRows);
  for (Id ring = 0; ring < kPlantedRings; ++ring) {
    const Id length = 5 + ring;
    const auto account = [&](Id hop) {
      return hop == 2 && ring % 2 == 0 ? 0 : 50 * ring + hop + 1;
    };
    for (Id hop = 0; hop < length; ++hop) {
      const Id delay = ring % 3 == 0 && hop % 2 == 0 ? 900 : 0;
      payments.push_back({account(hop), account((hop + 1) % length),
                          100'000 * ring + 400 * hop + delay, 20'000 + 9000 * ring - 70 * hop,
                          kNoisyRows + 100 * ring + hop});
    }
  }
  return payments;
}

struct KeyedLead {
  std::vector<Id> keys;
  double score;
  double by_chance;

  bool operator==(const KeyedLead&) const = default;
};

std::vector<KeyedLead> keyed_leads(const Payments& payments, Host host) {
  LeadLedger loaded(payments, no_rule(), {}, std::move(host));
  loaded.settings.effort = 0;
  const FoundLeads found = loaded.find();
  EXPECT_TRUE(found.was_cut);
  std::vector<KeyedLead> leads;
  for (const Lead& lead : found.leads) {
    leads.push_back({{}, lead.score, lead.by_chance});
    for (const RowNumber row : lead.ring.rows) leads.back().keys.push_back(payments[row].key);
  }
  return leads;
}

TEST(PlantedRings, LeadTheListAndNoiseIsNotBeyondChance) {
  const std::vector<KeyedLead> leads = keyed_leads(with_planted_rings(), {});
  ASSERT_GT(leads.size(), 100);
  for (const KeyedLead& lead : std::span(leads).first(kPlantedRings)) {
    const auto [first, last] = std::ranges::minmax(lead.keys);
    EXPECT_GE(first, kNoisyRows);
    EXPECT_EQ(std::ssize(lead.keys), 5 + (first - kNoisyRows) / 100);
    EXPECT_EQ(last - first + 1, std::ssize(lead.keys));
    EXPECT_EQ(lead.by_chance, 0);
  }
  EXPECT_GT(leads[kPlantedRings + 5].by_chance, 0);
  EXPECT_NEAR(leads[kPlantedRings + 50].by_chance, 50, 25);
}

TEST(PlantedRings, RepeatForAnyRowOrderAndNumberOfThreads) {
  Payments payments = with_planted_rings();
  // Ties, and rows that only their keys tell apart.
  for (Payment& row : payments) row.time /= 10'000;
  for (int row = 0; row < 500; ++row) {
    payments.push_back(payments[row]);
    payments.back().key = -1 - row;
  }
  const std::vector<KeyedLead> expected = keyed_leads(payments, {});
  ASSERT_GT(expected.size(), 100);
  for (const unsigned threads : {2, 5}) {
    Random(threads).shuffle(payments);
    EXPECT_TRUE(keyed_leads(payments, eager_threads(threads)) == expected) << threads;
  }
}

}  // namespace
}  // namespace hccc::test
