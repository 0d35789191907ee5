#include "leads/lead_oracle.hpp"

#include <algorithm>
#include <cmath>

namespace hccc::test {

int LeadOracle::Column::distance(std::size_t from, std::size_t to) const {
  const auto middle = [&](std::size_t row) { return ranks[row].first + ranks[row].second / 2; };
  return std::max({std::abs(middle(from) - middle(to)), ranks[from].second, ranks[to].second});
}

bool LeadOracle::Column::goes_back(std::size_t from, std::size_t to) const {
  return ranks[to].first < ranks[from].first;
}

double LeadOracle::Column::share(std::size_t from, std::size_t to) const {
  const int apart = distance(from, to);
  int power = 0;
  while (2 << power <= apart) ++power;
  return std::lerp(share_at_power[power], share_at_power[power + 1],
                   1.0 * apart / (1 << power) - 1);
}

LeadOracle::LeadOracle(Payments payments, RingRule rule, LeadColumns columns,
                       const WalkSample& walks)
    : payments_(std::move(payments)), rule_(rule), closings_(walks.closings) {
  for (std::size_t row = 0; row < payments_.size(); ++row) {
    if (source(row) != target(row)) rows_.push_back(row);
  }
  times_ = ranked([&](const Payment& row) { return columns.times ? row.time : 0; }, walks);
  amounts_ = ranked(
      [&](const Payment& row) {
        if (!columns.amounts) return std::int64_t{0};
        return row.amount < 0 ? row.amount : INT32_MAX - row.amount;
      },
      walks);
  count_choices();
}

LeadOracle::Account LeadOracle::source(std::size_t row) const {
  return {rule_.grouped ? payments_[row].group : 0, payments_[row].source};
}

LeadOracle::Account LeadOracle::target(std::size_t row) const {
  return {rule_.grouped ? payments_[row].group : 0, payments_[row].target};
}

LeadOracle::Column LeadOracle::ranked(const std::function<std::int64_t(const Payment&)>& key,
                                      const WalkSample& walks) const {
  Column column;
  for (const Payment& payment : payments_) {
    auto& [below, equal] = column.ranks.emplace_back();
    for (const std::size_t row : rows_) {
      below += key(payments_[row]) < key(payment) ? 1 : 0;
      equal += key(payments_[row]) == key(payment) ? 1 : 0;
    }
  }
  const auto count = static_cast<int>(rows_.size());
  for (int most = 1; most <= 2 * count; most *= 2) {
    double steps[2] = {};
    for (const auto& [from, to] : walks.open_steps) {
      if (column.distance(from, to) <= most) ++steps[column.goes_back(from, to) ? 1 : 0];
    }
    const double independent = 1.0 * most / count;
    const double own = walks.step_weight * std::max(steps[0], steps[1]);
    const double all = walks.step_weight * static_cast<double>(walks.open_steps.size());
    column.share_at_power.push_back(
        std::max(independent, (own + 1000 * independent) / (all + 1000)));
  }
  return column;
}

void LeadOracle::count_choices() {
  std::map<std::pair<Account, Account>, int> pair_rows;
  for (const std::size_t row : rows_) ++pair_rows[{source(row), target(row)}];
  const auto reaches = [&](Account from, Account to) {
    std::set<Account> reached = {from};
    for (std::size_t known = 0; known < reached.size();) {
      known = reached.size();
      for (const auto& [pair, rows] : pair_rows) {
        if (reached.contains(pair.first)) reached.insert(pair.second);
      }
    }
    return reached.contains(to);
  };
  std::map<Account, double> payees;
  std::vector<Account> targets;
  for (const auto& [pair, rows] : pair_rows) {
    if (!reaches(pair.second, pair.first)) continue;
    ++payees[pair.first];
    targets.push_back(pair.second);
  }
  double usual = 0;
  for (const Account& account : targets) {
    usual += std::sqrt(payees[account]) / static_cast<double>(targets.size());
  }
  for (std::size_t row = 0; row < payments_.size(); ++row) {
    choices_.push_back(std::sqrt(payees[source(row)]) * usual *
                       pair_rows[{source(row), target(row)}]);
  }
}

bool LeadOracle::is_ring(const RowList& rows) const {
  std::set<Account> accounts;
  Payments hops;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (target(rows[i]) != source(rows[(i + 1) % rows.size()])) return false;
    accounts.insert(source(rows[i]));
    hops.push_back(payments_[rows[i]]);
  }
  RingRule rule = rule_;
  rule.timed = rule.strict || rule.window;
  rule.any_order = !rule.strict;
  return accounts.size() == rows.size() && rows.size() >= rule.lengths.min_length &&
         rows.size() <= rule.lengths.hop_limit && follow_each_other(hops, rule);
}

double LeadOracle::chance_of(const RowList& rows) const {
  const auto steps = static_cast<double>(rows.size() - 1);
  const auto chance = [&](const Column& column, bool may_add_up) {
    double widest = 0;
    double sum = 0;
    double orders = 1;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      widest = std::max(widest, column.share(rows[i - 1], rows[i]));
      sum += column.share(rows[i - 1], rows[i]);
      if (column.goes_back(rows[i - 1], rows[i])) orders = std::pow(2, steps);
    }
    const double in_all = may_add_up ? std::pow(sum, steps) / std::tgamma(steps + 1) : HUGE_VAL;
    return std::min(1.0, orders * std::min(std::pow(widest, steps), in_all));
  };
  return chance(times_, true) * chance(amounts_, false);
}

double LeadOracle::rows_on_pair(std::size_t row) const {
  return static_cast<double>(std::ranges::count_if(rows_, [&](std::size_t other) {
    return source(other) == source(row) && target(other) == target(row);
  }));
}

double LeadOracle::size_share(const RowList& rows) const {
  double share = 0;
  for (const std::size_t row : rows) {
    double of_its_sign = 0;
    double as_large = 0;
    for (const std::size_t other : rows_) {
      const bool is_alike = amounts_.ranks[other] == amounts_.ranks[row];
      if (!is_alike && (payments_[other].amount < 0) != (payments_[row].amount < 0)) continue;
      ++of_its_sign;
      as_large += amounts_.ranks[other] <= amounts_.ranks[row] ? 1 : 0;
    }
    share = std::max(share, as_large / of_its_sign);
  }
  return share;
}

// For a ledger with too few returns to make a habit.
double LeadOracle::returns_as_rare(const RowList& rows) const {
  const auto by_chance = [&](const RowList& two) {
    return chance_of(two) * rows_on_pair(two[0]) * rows_on_pair(two[1]);
  };
  std::map<std::pair<Account, Account>, double> tightest;
  for (const std::size_t there : rows_) {
    for (const std::size_t back : rows_) {
      if (!is_ring({there, back})) continue;
      const Account a = source(there);
      const Account b = source(back);
      double& least = tightest.try_emplace(std::minmax(a, b), HUGE_VAL).first->second;
      least = std::min(least, by_chance({there, back}));
    }
  }
  const double size = size_share(rows);
  double count = 0;
  for (const auto& entry : tightest) count += std::min(1.0, by_chance(rows) * size / entry.second);
  return std::max(count - size, 0.0) + size * size;
}

std::optional<double> LeadOracle::score(const RowList& rows) const {
  if (!is_ring(rows)) return std::nullopt;
  double expected = std::max(1.0, closings_[std::min<std::size_t>(rows.size(), 5)]);
  for (const std::size_t row : rows) expected *= choices_[row];
  return -std::log10(
      std::max(expected * chance_of(rows), rows.size() == 2 ? returns_as_rare(rows) : 0));
}

// Each path starts with its lowest row.
void LeadOracle::extend(RowList& path, std::vector<OracleRing>& rings) const {
  if (target(path.back()) == source(path[0])) {
    OracleRing best{{}, -HUGE_VAL};
    RowList turned = path;
    for (std::size_t turns = 0; turns < path.size(); ++turns) {
      const double value = score(turned).value_or(-HUGE_VAL);
      if (value > best.score) best = {turned, value};
      std::rotate(turned.begin(), turned.begin() + 1, turned.end());
    }
    if (!best.rows.empty()) rings.push_back(best);
    return;
  }
  if (path.size() == rule_.lengths.hop_limit) return;
  for (const std::size_t row : rows_) {
    const auto ends_alike = [&](std::size_t other) { return target(other) == target(row); };
    if (row < path[0] || source(row) != target(path.back())) continue;
    if (std::ranges::any_of(path, ends_alike)) continue;
    path.push_back(row);
    extend(path, rings);
    path.pop_back();
  }
}

std::vector<OracleRing> LeadOracle::all_rings() const {
  std::vector<OracleRing> rings;
  for (const std::size_t row : rows_) {
    RowList path = {row};
    extend(path, rings);
  }
  std::ranges::stable_sort(rings, std::greater(), &OracleRing::score);
  return rings;
}

bool LeadOracle::overlap(const RowList& ring, const RowList& lead) const {
  const auto is_on_lead = [&](std::size_t row) {
    return std::ranges::any_of(lead, [&](std::size_t other) {
      return source(row) == source(other) && target(row) == target(other);
    });
  };
  return std::ranges::find_first_of(ring, lead) != ring.end() ||
         std::ranges::all_of(ring, is_on_lead);
}

}  // namespace hccc::test
