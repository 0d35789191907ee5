// What a lead is measured against: shuffles, the ledger's own returns, and its own currency.
#include <gtest/gtest.h>

#include "leads/chance.hpp"
#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

TEST(ByChance, IsZeroInAtMostOneLedgerOfNoiseInFifty) {
  constexpr int kLedgers = 150;
  int with_a_zero = 0;
  int below_a_half = 0;
  for (int seed = 0; seed < kLedgers; ++seed) {
    LeadLedger loaded(noisy_payments(seed, 20 + seed, 60 + seed % 3 * 20), no_rule(2, 5));
    const FoundLeads found = loaded.find();
    with_a_zero += found.leads.at(0).by_chance == 0 ? 1 : 0;
    below_a_half += found.leads.at(0).by_chance < 0.5 ? 1 : 0;
    EXPECT_FALSE(found.may_lack_a_strong_lead);
  }
  EXPECT_LE(with_a_zero, kLedgers / 50);
  // 1 - exp(-0.5) of them, if the figure means what it says.
  EXPECT_NEAR(below_a_half, 0.39 * kLedgers, 0.15 * kLedgers);
}

// Chance makes 2^(5 - bits / width) leads with that many bits or more.
TEST(ByChance, FollowsTailsOfSeveralWidthsFromTwoShuffles) {
  Context context;
  Random random(1);
  const auto shuffle = [&](double width, Vector<double>& scores) {
    for (double count = 0; count < 100;) {
      count -= std::log(1 - random.unit());
      scores.push_back(width * (5 - std::log2(count)));
    }
  };
  for (const double width : {1.0, 1.5, 2.0}) {
    int with_a_zero = 0;
    int sure = 0;
    for (int ledger = 0; ledger < 1000; ++ledger) {
      Vector<double> scores;
      Vector<double> real;
      for (Vector<double>* list : {&scores, &scores, &real}) shuffle(width, *list);
      const ChanceLeads chance(scores, 2, context);
      with_a_zero += chance.as_high(real[0]) == 0 ? 1 : 0;
      sure += chance.as_high(width * (5 + std::log2(100'000))) == 0 ? 1 : 0;
    }
    EXPECT_LE(with_a_zero, 20) << width;
    EXPECT_GE(sure, 950) << width;
  }
}

TEST(ByChance, TakesTheScoreAtItsWordWhereShufflesHaveNoRing) {
  Context context;
  const ChanceLeads chance({}, 16, context);
  EXPECT_GT(chance.as_high(8), 0);
  EXPECT_EQ(chance.as_high(20), 0);
}

// Purchases from many shops. The first `returns` come back in full and soon.
Payments with_returns(int returns, bool are_large) {
  Random random(1);
  Payments payments = noisy_payments(1, 5000, 20'000);
  for (Payment& row : payments) row.target += 10'000;
  for (int i = 0; i < returns; ++i) {
    if (are_large) payments[i].amount = 99'000 + static_cast<Id>(random.below(5000));
    payments[i].source = 20'000 + i;
    const Payment row = payments[i];
    payments.push_back({row.target, row.source, row.time + 1 + static_cast<Id>(random.below(9000)),
                        row.amount, -1 - i});
  }
  return payments;
}

TEST(Returns, DoNotStandOutWhereTheyAreAHabit) {
  for (const auto& [returns, are_large] :
       {std::pair(1, false), {8, false}, {600, false}, {600, true}}) {
    const FoundLeads found = LeadLedger(with_returns(returns, are_large), no_rule(2)).find();
    ASSERT_EQ(std::ssize(found.leads), returns);
    EXPECT_LT(found.leads[0].score, 2) << returns;
    EXPECT_GT(found.leads[0].by_chance, 0) << returns;
  }
}

TEST(Returns, LeadTheListWhereTheyAreLargeAndQuick) {
  for (const int refunds : {0, 600}) {
    Payments payments = with_returns(refunds, false);
    for (Id pair = 0; pair < 3; ++pair) {
      const Id amount = 250'000 + 1000 * pair;
      payments.push_back({30'000 + pair, 40'000 + pair, 70'000 * pair, amount, 50'000});
      payments.push_back({40'000 + pair, 30'000 + pair, 70'000 * pair + 20, amount, 50'000});
    }
    const FoundLeads found = LeadLedger(payments, no_rule(2)).find();
    for (const Lead& lead : std::span(found.leads).first(3)) {
      EXPECT_EQ(payments[lead.ring.rows[0]].key, 50'000);
      EXPECT_LT(lead.by_chance, 0.1);
    }
  }
}

// A row's group is its currency.
TEST(Currencies, AreNeverComparedOrAdded) {
  Payments payments = noisy_payments(4, 60, 150);
  for (Payment& row : payments) row.group = row.key % 5 % 3;
  for (Id hop = 0; hop < 9; ++hop) {
    const VertexId currency = hop < 6 ? 0 : 1;
    payments.push_back({100 + hop % 3, 100 + (hop + 1) % 3, hop / 3 * 200'000 + hop,
                        50'000 + hop / 3, 900 + hop, currency});
  }
  const FoundLeads found = LeadLedger(payments, no_rule(2), {.currencies = true}).find();
  ASSERT_EQ(found.leads.at(0).laps.size(), 3);
  for (const Lead& lead : found.leads) {
    std::set<VertexId> with_amounts;
    for (const Lap& lap : lead.laps) {
      std::set<VertexId> currencies;
      for (const RowNumber row : lap.rows) currencies.insert(payments[row].group);
      EXPECT_EQ(lap.amount.has_value(), currencies.size() == 1);
      if (lap.amount) with_amounts.merge(currencies);
    }
    EXPECT_EQ(lead.amount.has_value(), with_amounts.size() == 1);
  }

  for (Payment& row : payments) row.amount *= row.group == 1 ? 160 : 1;
  const FoundLeads scaled = LeadLedger(payments, no_rule(2), {.currencies = true}).find();
  ASSERT_EQ(scaled.leads.size(), found.leads.size());
  for (std::size_t i = 0; i < found.leads.size(); ++i) {
    EXPECT_EQ(all_rows_of(scaled.leads[i]), all_rows_of(found.leads[i]));
    EXPECT_DOUBLE_EQ(scaled.leads[i].score, found.leads[i].score);
    EXPECT_EQ(scaled.leads[i].by_chance, found.leads[i].by_chance);
  }
}

}  // namespace
}  // namespace hccc::test
