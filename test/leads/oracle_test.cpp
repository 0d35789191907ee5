// Leads against brute force.
#include <gtest/gtest.h>

#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

// The engine keeps the choices as floats.
constexpr double kScoreError = 1e-5;

void expect_true_leads(const FoundLeads& found, const LeadLedger& loaded,
                       const LeadOracle& oracle) {
  std::set<std::size_t> used;
  for (std::size_t i = 0; i < found.leads.size(); ++i) {
    SCOPED_TRACE(i);
    const Lead& lead = found.leads[i];
    RowList rows = rows_of(lead);
    const double score = oracle.score(rows).value_or(NAN);
    ASSERT_GE(lead.score, score - kScoreError);
    if (lead.row_count() == rows.size()) {
      ASSERT_NEAR(lead.score, score, kScoreError);
    }
    ASSERT_TRUE(std::equal(rows.begin(), rows.end(), lead.laps[0].rows.begin()));
    for (std::size_t hop = 0; hop < rows.size(); ++hop) {
      ASSERT_EQ(lead.ring.vertices[hop], loaded.ledger.edge(lead.ring.rows[hop]).source);
      std::rotate(rows.begin(), rows.begin() + 1, rows.end());
      ASSERT_LE(oracle.score(rows).value_or(-HUGE_VAL), score + kScoreError);
    }
    for (const std::size_t row : all_rows_of(lead)) ASSERT_TRUE(used.insert(row).second);
    for (const Lead& better : std::span(found.leads).first(i)) {
      ASSERT_GE(better.score, lead.score);
      ASSERT_LE(better.by_chance, lead.by_chance);
      ASSERT_FALSE(oracle.overlap(rows, rows_of(better)));
    }
  }
}

// Every ring yields to a lead that is as good, or is beyond the end of the list.
void expect_true_top(const FoundLeads& found, const LeadOracle& oracle) {
  for (const OracleRing& ring : oracle.all_rings()) {
    if (found.has_more && ring.score <= found.leads.back().score + kScoreError) break;
    ASSERT_TRUE(std::ranges::any_of(found.leads, [&](const Lead& lead) {
      return lead.score >= ring.score - kScoreError && oracle.overlap(ring.rows, all_rows_of(lead));
    }));
  }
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
    if (seed % 13 == 0) loaded.settings.max_leads = 2;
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
  loaded.settings.effort = 0;
  const FoundLeads cut = loaded.find();
  EXPECT_TRUE(cut.was_cut);
  EXPECT_GT(cut.leads.size(), 50);
  expect_true_leads(cut, loaded, oracle);

  loaded.settings.effort = 2;
  loaded.settings.max_leads = 30;
  const FoundLeads whole = loaded.find();
  EXPECT_FALSE(whole.was_cut);
  expect_true_top(whole, oracle);
}

// Takes rings by falling score, as leads are taken.
void add_scores_of_leads(const LeadOracle& oracle, std::vector<double>& scores) {
  std::vector<RowList> taken;
  for (const OracleRing& ring : oracle.all_rings()) {
    const auto blocks = [&](const RowList& rows) { return oracle.overlap(ring.rows, rows); };
    if (std::ranges::any_of(taken, blocks)) continue;
    taken.push_back(ring.rows);
    scores.push_back(ring.score);
  }
}

// With one row on each pair, and amounts that leave no room, a lead is a bare ring.
Payments without_schemes(Payments payments) {
  std::set<std::pair<Id, Id>> pairs;
  std::erase_if(payments,
                [&](Payment& row) { return !pairs.emplace(row.source, row.target).second; });
  for (Payment& row : payments) row.amount += 1'000'000;
  return payments;
}

TEST(Leads, ByChanceIsTheMeanCountOfTheShuffledLedgersBelowTheirTail) {
  constexpr int kShuffles = 16;
  constexpr double kRounding = 0.0051;
  int beyond_the_tail = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Payments payments = without_schemes(noisy_payments(seed, 9, 36));
    RingRule rule = no_rule(2, 4);
    rule.grouped = seed % 2 == 0;
    for (Payment& row : payments) row.group = rule.grouped && row.key % 6 > 3 ? 1 : 0;
    LeadLedger loaded(payments, rule);
    const FoundLeads found = loaded.find();

    HopTable table = loaded.table();
    std::map<RankRange, Payment> with_time;
    RowList own_row;
    for (const RankedHop& hop : table.hops) {
      with_time[hop.values.time] = payments[hop.row];
      own_row.push_back(hop.row);
    }
    const WalkSample walks = loaded.walks();
    Random random(1);
    std::vector<double> scores;
    for (int round = 0; round < kShuffles; ++round) {
      shuffle_values(table, loaded.ledger, random, loaded.context);
      Payments shuffled = payments;
      for (HopNumber hop = 0; hop < table.size(); ++hop) {
        const Payment& timed = with_time.at(table.hops[hop].values.time);
        Payment& row = shuffled[own_row[hop]];
        row.time = timed.time;
        row.amount = payments[table.hops[hop].row].amount;
        ASSERT_EQ(timed.group, row.group);
        ASSERT_EQ(payments[table.hops[hop].row].group, row.group);
      }
      add_scores_of_leads(LeadOracle(shuffled, rule, {}, walks), scores);
    }
    const auto mean_as_high = [&](double score) {
      const auto is_as_high = [&](double other) { return other >= score; };
      return static_cast<double>(std::ranges::count_if(scores, is_as_high)) / kShuffles;
    };
    for (const Lead& lead : found.leads) {
      const double most = mean_as_high(lead.score - kScoreError);
      EXPECT_GE(lead.by_chance, mean_as_high(lead.score + kScoreError) - kRounding);
      EXPECT_LE(lead.by_chance, std::max(most, 32.0 / kShuffles) + kRounding);
      beyond_the_tail += most > 32.0 / kShuffles ? 1 : 0;
    }
  }
  EXPECT_GT(beyond_the_tail, 10);
}

}  // namespace
}  // namespace hccc::test
