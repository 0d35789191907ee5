// The rows and the amount of a scheme, against brute force and against what was planted.
#include <gtest/gtest.h>

#include "base/sorting.hpp"
#include "leads/flow.hpp"
#include "leads/lead_ledger.hpp"

namespace hccc::test {
namespace {

// The least sum of rows that keeps `origin` from getting money back, over all cuts.
std::int64_t smallest_cut(const Payments& lap, Id origin) {
  std::map<Id, int> bit;
  for (const Payment& row : lap) {
    for (const Id id : {row.source, row.target}) {
      if (id != origin) bit.try_emplace(id, bit.size());
    }
  }
  std::int64_t least = INT64_MAX;
  for (std::uint32_t near = 0; near < 1U << bit.size(); ++near) {
    const auto is_near = [&](Id id) { return bit.contains(id) && (near >> bit.at(id) & 1) != 0; };
    std::int64_t cut = 0;
    for (const Payment& row : lap) {
      if ((row.source == origin || is_near(row.source)) && !is_near(row.target)) {
        cut += std::abs(row.amount);
      }
    }
    least = std::min(least, cut);
  }
  return least;
}

Payments payments_of(const Lap& lap, const Payments& payments) {
  Payments rows;
  for (const RowNumber row : lap.rows) rows.push_back(payments[row]);
  return rows;
}

// Those of the lap's rows that are on a ring of its rows which leaves `origin`.
void add_rows_on_rings(const Lap& lap, const Payments& payments, const LeadOracle& oracle,
                       Id origin, RowList& path, std::set<std::size_t>& found) {
  const Id at = path.empty() ? origin : payments[path.back()].target;
  if (!path.empty() && at == origin) {
    RowList turned = path;
    for (std::size_t i = 0; i < path.size(); ++i) {
      if (oracle.is_ring(turned)) found.insert(path.begin(), path.end());
      std::rotate(turned.begin(), turned.begin() + 1, turned.end());
    }
    return;
  }
  if (std::ranges::any_of(path, [&](std::size_t row) { return payments[row].source == at; }))
    return;
  for (const RowNumber row : lap.rows) {
    if (payments[row].source != at) continue;
    path.push_back(row);
    add_rows_on_rings(lap, payments, oracle, origin, path, found);
    path.pop_back();
  }
}

TEST(Schemes, AreRingsFromOneAccountAndCarryTheirSmallestCut) {
  int further_laps = 0;
  int branched_laps = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    const Payments payments = noisy_payments(seed, 4 + static_cast<int>(seed % 6), 30);
    RingRule rule = no_rule(2 + seed % 2, 3 + seed % 5);
    rule.strict = seed % 7 == 0;
    if (seed % 5 == 0) rule.window = 600'000;
    LeadLedger loaded(payments, rule);
    const LeadOracle oracle(payments, rule, {}, loaded.walks());
    for (const Lead& lead : loaded.find().leads) {
      Decimal sum;
      for (const Lap& lap : lead.laps) {
        const Payments rows = payments_of(lap, payments);
        const Decimal amount = lap.amount.value_or(Decimal());
        ASSERT_TRUE(std::ranges::any_of(rows, [&](const Payment& first) {
          RowList path;
          std::set<std::size_t> on_rings;
          add_rows_on_rings(lap, payments, oracle, first.source, path, on_rings);
          return on_rings.size() == rows.size() &&
                 compare(amount, Decimal(smallest_cut(rows, first.source))) == 0;
        }));
        sum = sum + amount;
        const auto comes_back = [&](const Payment& row) { return row.target == rows[0].source; };
        branched_laps += std::ranges::find_if(rows, comes_back) + 1 != rows.end() ? 1 : 0;
      }
      ASSERT_EQ(compare_amounts(lead.amount, sum), 0);
      further_laps += static_cast<int>(lead.laps.size()) - 1;
    }
  }
  EXPECT_GT(further_laps, 10);
  EXPECT_GT(branched_laps, 10);
}

// The first three rows are a ring, and the others go anywhere.
TEST(Schemes, HaveTheMaximumFlowOfAnyRows) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Payments rows = {{0, 1, 0, 700}, {1, 2, 0, 90'000}, {2, 0, 0, 60'000}};
    for (const Payment& row : noisy_payments(seed, 8, 4 + static_cast<int>(seed % 30))) {
      if (row.source != row.target) rows.push_back(row);
    }
    const int sign = seed % 4 == 0 ? -1 : 1;
    for (Payment& row : rows) row.amount *= sign;
    LeadLedger loaded(rows, no_rule());
    Meter meter(loaded.context);
    const std::optional<Decimal> flow =
        amount_of_lap(loaded.ledger, numbers_below(loaded.ledger.size(), loaded.context),
                      loaded.ledger.edge(0).source, meter);
    ASSERT_EQ(compare_amounts(flow, Decimal(sign * smallest_cut(rows, 0))), 0) << seed;
  }
}

// Money goes round `stages` accounts from `first` on. Each stage is one row, or instalments, or is
// split over as many mules.
struct PlantedScheme {
  PlantedScheme(Random& random, Id first) {
    const auto draw = [&](Id low, Id high) {
      return low + static_cast<Id>(random.below(high - low + 1));
    };
    const Id stages = draw(3, 4);
    const Id split_stage = draw(0, stages - 1);
    const Id parts = draw(1, 4);
    const bool has_mules = draw(0, 1) == 0;
    for (Id lap = draw(1, 4); lap > 0; --lap) {
      Payments& rows = laps.emplace_back();
      Id time = 200'000 * lap + draw(0, 50'000);
      Id amount = draw(40'000, 90'000);
      for (Id stage = 0; stage < stages; ++stage, time += 3000, amount -= draw(0, 500)) {
        const Id from = first + stage;
        const Id to = first + (stage + 1) % stages;
        const Id count = stage == split_stage ? parts : 1;
        for (Id part = 0; part < count; ++part) {
          const Id share = amount / count - draw(0, 200);
          const Id via = has_mules && count > 1 ? first + stages + part : to;
          rows.push_back({from, via, time + draw(0, 900), share});
          if (via != to) rows.push_back({via, to, time + draw(1000, 2000), share - draw(0, 99)});
        }
      }
    }
  }

  std::vector<Payments> laps;
};

// Alone, and among other rows of which some are its accounts' own.
TEST(Schemes, HaveAllTheirLapsAndBranchesAndNoOtherRow) {
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const PlantedScheme scheme(random, 7);
    Payments payments = noisy_payments(seed, 3000, seed % 3 == 0 ? 0 : 900);
    for (Payment& row : payments) row.target += 10'000;
    std::set<std::set<std::size_t>> expected;
    std::int64_t amount = 0;
    for (const Payments& lap : scheme.laps) {
      std::set<std::size_t> rows;
      for (const Payment& row : lap) {
        rows.insert(payments.size());
        payments.push_back(row);
      }
      expected.insert(rows);
      amount += smallest_cut(lap, 7);
    }
    const FoundLeads found = LeadLedger(payments, no_rule(2)).find();
    EXPECT_EQ(found.leads.size(), 1);
    std::set<std::set<std::size_t>> laps;
    for (const Lap& lap : found.leads.at(0).laps) laps.emplace(lap.rows.begin(), lap.rows.end());
    EXPECT_EQ(laps, expected);
    EXPECT_EQ(found.leads[0].amount.value_or(Decimal()).text(), std::to_string(amount));
  }
}

// Account 0 pays wages of a branch's size just before the lap, and its staff buy from it meanwhile.
TEST(Schemes, KeepTheirBranchesWhenTheyStartAtABusyAccount) {
  constexpr Id kMules = 5;
  constexpr Id kCollector = 9;
  for (const Id staff : {10, 600, 2000}) {
    Payments payments = {{kCollector, 0, 90'000, 7900 * kMules}};
    for (Id mule = 1; mule <= kMules; ++mule) {
      payments.push_back({0, mule, 10'000 + mule, 8000 + mule});
      payments.push_back({mule, kCollector, 10'100 + mule, 7900 + mule});
    }
    const std::size_t planted = payments.size();
    for (Id person = 100; person < 100 + staff; ++person) {
      payments.push_back({0, person, person, 3000 + person});
      payments.push_back({person, 0, 20'000 + person, 10});
    }
    const Lead lead = LeadLedger(payments, no_rule(3)).find().leads.at(0);
    EXPECT_EQ(lead.laps.at(0).rows.size(), planted) << staff;
  }
}

// Among purchases, which are on no cycle.
Payments with_laps(const std::vector<std::int64_t>& amounts, Id length) {
  Payments payments = noisy_payments(1, 300, 2000);
  for (Payment& row : payments) row.target += 1000;
  for (std::size_t lap = 0; lap < amounts.size(); ++lap) {
    for (Id hop = 0; hop < length; ++hop) {
      payments.push_back({500 + hop, 500 + (hop + 1) % length, 1000 + 9000 * Id(lap) + 600 * hop,
                          amounts[lap] - 30 * hop, Id(payments.size())});
    }
  }
  return payments;
}

TEST(Schemes, ScoreHigherWithEachLap) {
  for (const Id length : {2, 3, 6}) {
    for (const Id growth : {0, 700}) {
      double score = -HUGE_VAL;
      std::vector<std::int64_t> amounts;
      for (Id laps = 1; laps <= 6; ++laps) {
        amounts.push_back(200'000 + growth * laps);
        const Lead lead = LeadLedger(with_laps(amounts, length), no_rule(2)).find().leads.at(0);
        EXPECT_EQ(std::ssize(lead.laps), laps);
        EXPECT_GT(lead.score, score) << length << " hops, " << laps << " laps, growth " << growth;
        // A pair also goes by the size of its amounts, which its own laps make more common.
        if (length > 2 || laps == 1) score = lead.score;
      }
    }
  }
}

TEST(Schemes, KeepALargeLapBesideASmallOneAndAHundredAlike) {
  for (const Id length : {2, 4}) {
    std::vector<std::int64_t> amounts = {900, 250'000};
    for (const std::size_t laps : {2, 100}) {
      amounts.resize(laps, 5000);
      const Lead lead = LeadLedger(with_laps(amounts, length), no_rule(2)).find().leads.at(0);
      std::int64_t sum = 0;
      for (const std::int64_t amount : amounts) sum += amount - 30 * (length - 1);
      EXPECT_EQ(lead.amount.value_or(Decimal()).text(), std::to_string(sum));
    }
  }
}

// Every pair has dozens of rows, so money seems to go round all the time.
TEST(Schemes, TakeNoRowsThatFitByChanceBetweenBusyAccounts) {
  Payments payments = noisy_payments(2, 12, 5000);
  for (Id hop = 0; hop < 5; ++hop) {
    payments.push_back({1 + hop, 1 + (hop + 1) % 5, 500'000 + 10 * hop, 70'000 - hop, -1});
  }
  LeadLedger loaded(payments, no_rule(2, 6));
  loaded.settings.effort = 0;
  const Lead lead = loaded.find().leads.at(0);
  EXPECT_EQ(all_rows_of(lead), (RowList{5000, 5001, 5002, 5003, 5004}));
}

TEST(Schemes, AreFoundFromOneNewRowWithTheirOldLaps) {
  Payments payments = with_laps({40'000, 60'000, 50'000}, 4);
  const std::vector<RowNumber> starts = {3, static_cast<RowNumber>(payments.size() - 1)};
  for (Payment row : noisy_payments(3, 150, 300)) {
    payments.push_back({row.source + 5000, row.target + 5000, row.time, row.amount, -1 - row.key});
  }
  LeadLedger loaded(payments, no_rule(2));
  const FoundLeads all = loaded.find();
  ASSERT_GT(all.leads.size(), 10);
  loaded.settings.start_rows = starts;
  const FoundLeads some = loaded.find();
  ASSERT_EQ(some.leads.size(), 1);
  EXPECT_EQ(some.leads[0].row_count(), 12);
  EXPECT_EQ(compare_amounts(some.leads[0].amount, all.leads[0].amount), 0);
  EXPECT_NEAR(some.leads[0].score, all.leads[0].score, all.leads[0].score / 10);
  EXPECT_EQ(some.leads[0].by_chance, 0);
  loaded.settings.start_rows = std::span<const RowNumber>();
  EXPECT_TRUE(loaded.find().leads.empty());
}

}  // namespace
}  // namespace hccc::test
