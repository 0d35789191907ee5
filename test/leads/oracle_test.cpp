// Leads against brute force.
#include <gtest/gtest.h>

#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

// The engine keeps the choices as floats.
constexpr double kScoreError = 1e-5;

void expect_true_leads(const FoundLeads& found, const LeadLedger& loaded,
                       const LeadOracle& oracle) {
  for (std::size_t i = 0; i < found.leads.size(); ++i) {
    const Lead& lead = found.leads[i];
    RowList rows = rows_of(lead);
    ASSERT_NEAR(lead.score, oracle.score(rows).value_or(-HUGE_VAL), kScoreError) << i;
    for (std::size_t hop = 0; hop < rows.size(); ++hop) {
      ASSERT_EQ(lead.ring.vertices[hop], loaded.ledger.edge(lead.ring.rows[hop]).source);
      std::rotate(rows.begin(), rows.begin() + 1, rows.end());
      ASSERT_LE(oracle.score(rows).value_or(-HUGE_VAL), lead.score + kScoreError);
    }
    for (std::size_t better = 0; better < i; ++better) {
      ASSERT_GE(found.leads[better].score, lead.score);
      ASSERT_LE(found.leads[better].by_chance, lead.by_chance);
      ASSERT_FALSE(oracle.overlap(rows, rows_of(found.leads[better])));
    }
  }
}

// Each lead is a best ring of those that the better ones leave, and the last leaves none.
void expect_true_top(const FoundLeads& found, const LeadOracle& oracle) {
  std::vector<OracleRing> left = oracle.all_rings();
  for (const Lead& lead : found.leads) {
    ASSERT_FALSE(left.empty());
    ASSERT_NEAR(lead.score, left[0].score, kScoreError);
    const RowList rows = rows_of(lead);
    std::erase_if(left, [&](const OracleRing& ring) { return oracle.overlap(ring.rows, rows); });
  }
  EXPECT_EQ(left.empty(), !found.has_more);
}

TEST(Leads, AreTheTrueTopUnderEveryRule) {
  std::size_t leads = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Payments payments = seed % 2 == 0 ? random_payments(seed, 7) : noisy_payments(seed, 12, 30);
    payments.resize(std::min<std::size_t>(payments.size(), 32));
    RingRule rule = seed % 4 == 0 ? random_ring_rule(seed) : no_rule();
    rule.lengths = {seed % 3 == 0 ? 2U : 3U, static_cast<std::uint32_t>(3 + seed % 11)};
    const LeadColumns columns{.times = seed % 5 != 0 || rule.window || rule.strict,
                              .amounts = seed % 7 != 0 || rule.tolerance_percent};
    LeadLedger loaded(payments, rule, columns);
    if (seed % 13 == 0) loaded.request.max_leads = 2;
    const FoundLeads found = loaded.find();
    const LeadOracle oracle(payments, rule, columns, loaded.walks());
    ASSERT_FALSE(found.was_cut);
    expect_true_leads(found, loaded, oracle);
    expect_true_top(found, oracle);
    leads += found.leads.size();
  }
  EXPECT_GT(leads, 500);
}

// The hub's lists are long enough to be searched, and not scanned.
TEST(Leads, AreTrueWhenTheSearchIsCutAndTheTrueTopWithMoreEffort) {
  Payments payments = noisy_payments(1, 130, 540);
  const RingRule rule = no_rule(3, 4);
  LeadLedger loaded(payments, rule);
  const LeadOracle oracle(payments, rule, {}, loaded.walks());
  loaded.request.effort = 0;
  const FoundLeads cut = loaded.find();
  EXPECT_TRUE(cut.was_cut);
  EXPECT_GT(cut.leads.size(), 50);
  expect_true_leads(cut, loaded, oracle);

  loaded.request.effort = 2;
  loaded.request.max_leads = 30;
  const FoundLeads whole = loaded.find();
  EXPECT_FALSE(whole.was_cut);
  expect_true_top(whole, oracle);
}

// Takes rings by falling score, as leads are taken.
double leads_as_high(const LeadOracle& oracle, double score) {
  std::vector<RowList> taken;
  for (const OracleRing& ring : oracle.all_rings()) {
    const auto blocks = [&](const RowList& rows) { return oracle.overlap(ring.rows, rows); };
    if (ring.score >= score && std::ranges::none_of(taken, blocks)) taken.push_back(ring.rows);
  }
  return static_cast<double>(taken.size());
}

TEST(Leads, ByChanceIsTheMeanCountOfTheShuffledLedgers) {
  constexpr int kShuffles = 16;
  double all = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Payments payments = noisy_payments(seed, 9, 30);
    RingRule rule = no_rule(2, 4);
    rule.grouped = seed % 2 == 0;
    for (Payment& row : payments) row.group = rule.grouped && row.key % 6 > 3 ? 1 : 0;
    LeadLedger loaded(payments, rule);
    loaded.request.max_leads = 1;
    const Lead lead = loaded.find().leads.at(0);

    HopTable table = loaded.table();
    std::map<RankRange, Payment> with_time;
    std::map<RankRange, Payment> with_amount;
    for (const RankedHop& hop : table.hops) {
      with_time[hop.values.time] = with_amount[hop.values.amount] = payments[hop.row];
    }
    const WalkSample walks = loaded.walks();
    Random random(1);
    double least = 0;
    double most = 0;
    for (int round = 0; round < kShuffles; ++round) {
      shuffle_values(table, loaded.ledger, random, loaded.context);
      for (const RankedHop& hop : table.hops) {
        Payment& row = payments[hop.row];
        row.time = with_time.at(hop.values.time).time;
        row.amount = with_amount.at(hop.values.amount).amount;
        ASSERT_EQ(with_time.at(hop.values.time).group, row.group);
      }
      const LeadOracle oracle(payments, rule, {}, walks);
      least += leads_as_high(oracle, lead.score + kScoreError) / kShuffles;
      most += leads_as_high(oracle, lead.score - kScoreError) / kShuffles;
    }
    EXPECT_GE(lead.by_chance, least);
    EXPECT_LE(lead.by_chance, most);
    all += lead.by_chance;
  }
  EXPECT_GT(all, 1);
}

}  // namespace
}  // namespace hccc::test
