#include "support/timed_rows.hpp"

#include <algorithm>
#include <array>

namespace hccc::test {
namespace {

EdgeList ends_of(const Payments& payments) {
  EdgeList edges;
  for (const Payment& payment : payments) edges.emplace_back(payment.source, payment.target);
  return edges;
}

bool can_go_round(const Payments& payments, const RingRule& rule, const std::vector<Id>& cycle,
                  Payments& chosen) {
  if (!follow_each_other(chosen, rule)) return false;
  if (chosen.size() == cycle.size()) return true;
  const Id source = cycle[chosen.size()];
  const Id target = cycle[(chosen.size() + 1) % cycle.size()];
  return std::ranges::any_of(payments, [&](const Payment& next) {
    if (next.source != source || next.target != target) return false;
    chosen.push_back(next);
    const bool works = can_go_round(payments, rule, cycle, chosen);
    chosen.pop_back();
    return works;
  });
}

}  // namespace

Payments random_payments(std::uint64_t seed, int max_vertices) {
  Random random(seed + 77);
  const std::uint64_t moments = std::array{1, 3, 8, 40}[random.below(4)];
  const std::uint64_t most_copies = std::array{1, 2, 4, 7}[random.below(4)];
  constexpr std::array kAmounts = {100, 90, 110, 81, 121, 99, 0, -100, -90, 250};
  const std::uint64_t amounts = 2 + random.below(kAmounts.size() - 1);
  Payments payments;
  for (const auto& [source, target] : random_graph(seed, max_vertices)) {
    for (std::uint64_t copies = 1 + random.below(most_copies); copies > 0; --copies) {
      payments.push_back({source, target, static_cast<std::int64_t>(random.below(moments)) - 2,
                          kAmounts[random.below(amounts)], std::ssize(payments)});
    }
  }
  random.shuffle(payments);
  return payments;
}

RingRule random_ring_rule(std::uint64_t seed) {
  Random random(seed + 99);
  const std::vector<CycleRule> lengths = all_rules();
  RingRule rule;
  rule.lengths = lengths[random.below(lengths.size())];
  rule.timed = random.below(6) != 0;
  if (!rule.timed) return rule;
  rule.strict = random.below(3) == 0;
  if (random.below(4) != 0) rule.window = std::array{0, 1, 3, 6, 15}[random.below(5)];
  if (random.below(2) != 0)
    rule.tolerance_percent = std::array{0, 10, 10, 20, 200}[random.below(5)];
  return rule;
}

Payments as_payments(const EdgeList& edges) {
  Payments payments;
  for (const auto& [source, target] : edges) {
    payments.push_back({source, target, 0, 100, std::ssize(payments)});
  }
  return payments;
}

bool follow_each_other(const Payments& hops, const RingRule& rule) {
  for (std::size_t i = 1; rule.timed && i < hops.size(); ++i) {
    const Payment& before = hops[i - 1];
    const Payment& now = hops[i];
    if (now.time < before.time || (rule.strict && now.time == before.time)) return false;
    if (rule.window && now.time - hops[0].time > *rule.window) return false;
    if (rule.tolerance_percent && std::abs(now.amount - before.amount) * 100 >
                                      *rule.tolerance_percent * std::abs(before.amount)) {
      return false;
    }
  }
  return true;
}

CycleList all_rings(const Payments& payments, const RingRule& rule) {
  CycleList cycles = all_cycles(ends_of(payments), rule.lengths);
  std::erase_if(cycles, [&](std::vector<Id> cycle) {
    for (std::size_t turns = cycle.size(); turns > 0; --turns) {
      Payments chosen;
      if (can_go_round(payments, rule, cycle, chosen)) return false;
      std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
    }
    return true;
  });
  return cycles;
}

std::shared_ptr<Ledger> number_ledger(const RowOptions& options) {
  const ColumnKinds kinds{ValueKind::kNumber, ValueKind::kNumber, ValueKind::kNumber};
  return std::make_shared<Ledger>(options, kinds, nullptr, Hops::kShown);
}

LoadedPayments::LoadedPayments(Payments rows, RingRule ring_rule, Host host)
    : Loaded(ends_of(rows), std::move(host)), payments(std::move(rows)), rule(ring_rule) {}

Input LoadedPayments::timed_input(const Costs& costs) {
  RowOptions options;
  options.key = "key";
  if (rule.timed) {
    options.time = "time";
    options.amount = "amount";
  }
  options.strict_order = rule.strict;
  if (rule.window) options.window = std::to_string(*rule.window);
  if (rule.tolerance_percent) options.tolerance = Decimal(*rule.tolerance_percent, -2).text();
  const std::shared_ptr<Ledger> ledger = number_ledger(options);
  Input result = input(costs);
  for (const Payment& payment : payments) {
    ledger->add_values(
        {Decimal(payment.time), Decimal(payment.amount), std::to_string(payment.key)});
    ledger->add_ends(std::array{ids.find(payment.source), ids.find(payment.target)});
  }
  result.ledger = ledger;
  return result;
}

Problem LoadedPayments::timed_problem() {
  return make_problem(timed_input(), rule.lengths, VertexOrder::kDegree, context);
}

std::vector<Id> LoadedPayments::ring_ids(const Ring& ring) const {
  std::vector<Id> result;
  for (const VertexId v : ring.vertices) result.push_back(ids[v]);
  return result;
}

Payments LoadedPayments::ring_rows(const Ring& ring) const {
  Payments rows;
  for (const RowNumber row : ring.rows) rows.push_back(payments.at(row));
  return rows;
}

std::vector<Ring> LoadedPayments::list(const Listing& listing) {
  Problem whole = timed_problem();
  std::vector<Ring> rings;
  list_cycles(whole, listing, context, [&](const Ring& ring) { rings.push_back(ring); });
  return rings;
}

}  // namespace hccc::test
