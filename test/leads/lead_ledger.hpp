// The way from test payments into the search for leads.
#pragma once

#include "leads/lead_oracle.hpp"
#include "leads/leads.hpp"
#include "leads/walks.hpp"

namespace hccc::test {

// Owns what the engine borrows. A row's number in the ledger is its index in `payments`.
struct LeadLedger {
  LeadLedger(const Payments& payments, const RingRule& rule, LeadColumns columns = {},
             Host host = {})
      : context(std::move(host)),
        ledger(row_rule(rule), {.shows_hops = true,
                                .times = columns.times,
                                .amounts = columns.amounts,
                                .keys = true,
                                .keys_are_numbers = true}),
        settings{{rule.lengths.min_length, rule.lengths.hop_limit}} {
    for (const Payment& row : payments) {
      const std::string key = std::to_string(row.key);
      ledger.add_values({.time = Decimal(row.time),
                         .amount = Decimal(row.amount),
                         .key = key,
                         .group = row.group,
                         .currency = columns.currencies ? row.group : 0});
      ledger.add_ends(std::array{ids.intern(row.source), ids.intern(row.target)});
    }
    StringList currencies;
    for (const char* name : {"EUR", "JPY", "USD"}) currencies.push_back(name);
    if (columns.currencies) ledger.name_currencies(currencies, context);
  }

  static RowRule row_rule(const RingRule& rule) {
    RowRule made;
    made.timed = rule.strict || rule.window;
    made.strict = rule.strict;
    made.grouped = rule.grouped;
    if (rule.window) made.window = Decimal(*rule.window);
    if (const auto fall = rule.tolerance_percent) {
      made.tolerance = {Decimal(*fall, -2), Decimal(rule.rise_percent.value_or(*fall), -2)};
    }
    return made;
  }

  FoundLeads find() { return find_leads(ledger, ids, settings, context); }
  HopTable table() { return make_hop_table(ledger, ids, context); }
  WalkSample walks() {
    const HopTable hops = table();
    const Walks taken = take_walks(hops, context);
    WalkSample sample{{taken.closings.begin(), taken.closings.end()}, {}, taken.step_weight};
    for (const HopStep step : taken.open_steps) {
      sample.open_steps.emplace_back(hops.hops[step.from].row, hops.hops[step.to].row);
    }
    return sample;
  }

  Context context;
  IntegerIds ids{context};
  Ledger ledger;
  LeadSettings settings;
};

inline RingRule no_rule(std::uint32_t min_length = 3, std::uint32_t hop_limit = 12) {
  RingRule rule;
  rule.lengths = {min_length, hop_limit};
  return rule;
}

inline RowList rows_of(const Lead& lead) {
  return {lead.ring.rows.begin(), lead.ring.rows.end()};
}

inline RowList all_rows_of(const Lead& lead) {
  RowList rows;
  for (const Lap& lap : lead.laps) rows.insert(rows.end(), lap.rows.begin(), lap.rows.end());
  return rows;
}

// Rows with unrelated times and amounts. Account 0 is a hub, and every fourth pair is two-way.
inline Payments noisy_payments(std::uint64_t seed, int accounts, int rows) {
  Random random(seed);
  const auto draw = [&](int bound) { return static_cast<Id>(random.below(bound)); };
  const auto account = [&] { return draw(10) == 0 ? 0 : draw(accounts); };
  Payments payments;
  for (int row = 0; row < rows; ++row) {
    Payment payment{account(), account(), draw(1'000'000), 10 + draw(100'000), row};
    if (row % 4 == 1) {
      payment.source = payments.back().target;
      payment.target = payments.back().source;
    }
    payments.push_back(payment);
  }
  return payments;
}

}  // namespace hccc::test
