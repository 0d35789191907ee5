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

// Tries each way to go round from the cycle's first vertex, until `accept` takes one.
bool can_go_round(const Payments& payments, const RingRule& rule, const std::vector<Id>& cycle,
                  Payments& chosen, const std::function<bool(const Payments&)>& accept) {
  if (!follow_each_other(chosen, rule)) return false;
  if (chosen.size() == cycle.size()) return accept(chosen);
  const Id source = cycle[chosen.size()];
  const Id target = cycle[(chosen.size() + 1) % cycle.size()];
  return std::ranges::any_of(payments, [&](const Payment& next) {
    if (next.source != source || next.target != target) return false;
    chosen.push_back(next);
    const bool works = can_go_round(payments, rule, cycle, chosen, accept);
    chosen.pop_back();
    return works;
  });
}

bool from_any_start(const Payments& payments, const RingRule& rule, std::vector<Id> cycle,
                    const std::function<bool(const Payments&)>& accept) {
  for (std::size_t turns = cycle.size(); turns > 0; --turns) {
    Payments chosen;
    if (can_go_round(payments, rule, cycle, chosen, accept)) return true;
    std::rotate(cycle.begin(), cycle.begin() + 1, cycle.end());
  }
  return false;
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
                          kAmounts[random.below(amounts)], std::ssize(payments),
                          static_cast<VertexId>(random.below(5) / 2)});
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
  rule.timed = random.below(4) != 0;
  rule.grouped = random.below(4) == 0;
  constexpr std::array kPercents = {0, 10, 10, 20, 200};
  if (random.below(2) != 0) rule.tolerance_percent = kPercents[random.below(5)];
  if (rule.tolerance_percent && random.below(3) == 0)
    rule.rise_percent = kPercents[random.below(5)];
  if (!rule.timed) return rule;
  if (random.below(4) != 0) rule.window = std::array{0, 1, 3, 6, 15}[random.below(5)];
  rule.any_order = rule.window && random.below(3) == 0;
  rule.strict = !rule.any_order && random.below(3) == 0;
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
  for (std::size_t i = 1; i < hops.size(); ++i) {
    const Payment& before = hops[i - 1];
    const Payment& now = hops[i];
    if (rule.grouped && now.group != before.group) return false;
    if (rule.timed && !rule.any_order && now.time < before.time + (rule.strict ? 1 : 0))
      return false;
    for (std::size_t j = 0; rule.timed && rule.window && j < i; ++j) {
      if (std::abs(now.time - hops[j].time) > *rule.window) return false;
    }
    if (!rule.tolerance_percent) continue;
    const std::int64_t percent = now.amount > before.amount
                                     ? rule.rise_percent.value_or(*rule.tolerance_percent)
                                     : *rule.tolerance_percent;
    if (std::abs(now.amount - before.amount) * 100 > percent * std::abs(before.amount))
      return false;
  }
  return true;
}

CycleList all_rings(const Payments& payments, const RingRule& rule) {
  CycleList cycles = all_cycles(ends_of(payments), rule.lengths);
  std::erase_if(cycles, [&](const std::vector<Id>& cycle) {
    return !from_any_start(payments, rule, cycle, [](const Payments& /*rows*/) { return true; });
  });
  return cycles;
}

std::map<std::int64_t, std::size_t> all_ring_rows(const Payments& payments, const RingRule& rule) {
  std::map<std::int64_t, std::size_t> shortest;
  for (const std::vector<Id>& cycle : all_cycles(ends_of(payments), rule.lengths)) {
    from_any_start(payments, rule, cycle, [&](const Payments& rows) {
      for (const Payment& row : rows) {
        std::size_t& length = shortest.try_emplace(row.key, rows.size()).first->second;
        length = std::min(length, rows.size());
      }
      return false;
    });
  }
  return shortest;
}

LoadedPayments::LoadedPayments(Payments rows, RingRule ring_rule, Host host)
    : Loaded(ends_of(rows), std::move(host)), payments(std::move(rows)), rule(ring_rule) {}

Input LoadedPayments::timed_input(const Costs& costs) {
  RowRule rows{rule.timed, rule.strict, rule.any_order, {}, {}, rule.grouped};
  if (rule.timed && rule.window) rows.window = Decimal(*rule.window);
  if (const auto fall = rule.tolerance_percent) {
    rows.tolerance = {Decimal(*fall, -2), Decimal(rule.rise_percent.value_or(*fall), -2)};
  }
  const auto ledger = std::make_shared<Ledger>(rows, LedgerExtras{true, true, true, true});
  Input result = input(costs);
  for (const Payment& payment : payments) {
    ledger->add_values({Decimal(payment.time), Decimal(payment.amount), std::to_string(payment.key),
                        payment.group});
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
