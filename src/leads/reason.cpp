#include "leads/reason.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "leads/flow.hpp"

namespace hccc {
namespace {

constexpr std::size_t kMostNamedSums = 8;

bool is_lower(const Decimal& a, const Decimal& b) {
  return compare(a, b) < 0;
}

// Empty unless all are known.
std::vector<Decimal> known_values(const NumberColumn& column, std::span<const RowNumber> rows) {
  std::vector<Decimal> values;
  for (const RowNumber row : rows) {
    if (!column.is_known(row)) return {};
    values.push_back(column[row]);
  }
  return values;
}

// The least whole n up to `most` for which n × unit is not below `value`, or else most + 1.
std::int64_t units_to_reach(const Decimal& value, const Decimal& unit, std::int64_t most) {
  std::int64_t low = 0;
  for (std::int64_t high = most + 1; low < high;) {
    const std::int64_t middle = (low + high) / 2;
    if (is_lower(Decimal(middle) * unit, value)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::string duration_text(const Decimal& span, TimeScale scale) {
  if (compare(span, Decimal(0)) == 0) {
    return scale == TimeScale::kDates ? "on one day" : "at one time";
  }
  if (scale == TimeScale::kUnknown) return "in a time span of " + span.text();
  struct Unit {
    const char* name;
    std::int64_t seconds;
    std::int64_t most;
  };
  // The last is beyond the range of every type of date.
  constexpr Unit kUnits[] = {
      {"second", 1, 119}, {"minute", 60, 119}, {"hour", 3600, 47}, {"day", 86'400, 1LL << 40}};
  for (const Unit& unit : std::span(kUnits).subspan(scale == TimeScale::kDates ? 3 : 0)) {
    const Decimal half = Decimal(5 * unit.seconds, -1);
    const std::int64_t count =
        std::max<std::int64_t>(1, units_to_reach(span + -half, Decimal(unit.seconds), unit.most));
    if (count > unit.most) continue;
    return fmt::format("in {} {}{}", count, unit.name, count == 1 ? "" : "s");
  }
  return "in an endless time";
}

std::string times_text(std::span<const Decimal> times, TimeScale scale) {
  if (times.empty() || !std::ranges::all_of(times, &Decimal::is_finite)) {
    return ", not all at a known time";
  }
  const auto [earliest, latest] = std::ranges::minmax(times, is_lower);
  std::string duration = " " + duration_text(latest + -earliest, scale);
  if (compare(earliest, latest) == 0) return duration;
  const auto turn = std::ranges::is_sorted_until(times, is_lower);
  if (turn == times.end()) return duration + ", in order";
  if (std::is_sorted(turn, times.end(), is_lower) && !is_lower(times.front(), times.back())) {
    return fmt::format("{}, in order from hop {}", duration, turn - times.begin() + 1);
  }
  return duration + ", out of order";
}

std::string with_unit(const Decimal& amount, const Ledger& ledger, CurrencyId currency) {
  if (!ledger.has_currencies()) return amount.text();
  const std::string_view name = ledger.currency_name(currency);
  return fmt::format("{} {}", amount.text(), name.empty() ? "of no currency" : name);
}

// As in "a, b and c".
std::string listed_in_words(std::span<const std::string> items) {
  if (items.size() < 2) return joined(items);
  return joined(items.first(items.size() - 1)) + " and " + items.back();
}

std::string amounts_text(const Ledger& ledger, std::span<const RowNumber> rows) {
  const std::vector<Decimal> amounts = known_values(ledger.amounts(), rows);
  if (amounts.empty() || !std::ranges::all_of(amounts, &Decimal::is_finite)) {
    return "not all amounts are known";
  }
  const CurrencyId currency = ledger.currency(rows[0]);
  if (std::ranges::any_of(rows, [&](RowNumber row) { return ledger.currency(row) != currency; })) {
    std::vector<std::string> items;
    for (const RowNumber row : rows) {
      items.push_back(with_unit(ledger.amounts()[row], ledger, ledger.currency(row)));
    }
    return "the currency changes: " + listed_in_words(items);
  }
  // In hundredths of a percent.
  constexpr std::int64_t kWhole = 10'000;
  std::int64_t widest = 0;
  for (std::size_t i = 1; i < amounts.size(); ++i) {
    const Decimal change = without_sign(amounts[i] + -amounts[i - 1]);
    const Decimal unit = without_sign(amounts[i - 1]) * Decimal(1, -4);
    widest = std::max(widest, units_to_reach(change, unit, kWhole));
  }
  if (widest == 0) return "all amounts are equal";
  if (widest > kWhole / 2) {
    const auto [lowest, highest] = std::ranges::minmax(amounts, is_lower);
    return "amounts range from " + lowest.text() + " to " + with_unit(highest, ledger, currency);
  }
  const Decimal percent = widest > 90  ? Decimal((widest + 99) / 100)
                          : widest > 9 ? Decimal((widest + 9) / 10, -1)
                                       : Decimal(widest, -2);
  return "no amount differs from the one before by more than " + percent.text() + "%";
}

// Empty where the column `amount` says it all.
std::string scheme_text(const Ledger& ledger, const Lead& lead, Meter& meter) {
  const std::size_t rows = lead.row_count();
  const bool lacks_amounts =
      std::ranges::any_of(lead.laps, [](const Lap& lap) { return !lap.amount; });
  const Vector<CurrencySum> sums = sums_of_laps(ledger, lead.laps, meter);
  std::vector<std::string> items;
  for (const CurrencySum& sum : sums) {
    if (items.size() == kMostNamedSums) {
      items.emplace_back("sums in other currencies");
      break;
    }
    items.push_back(with_unit(sum.amount, ledger, sum.currency));
  }
  const std::string money = (lacks_amounts ? "at least " : "") + listed_in_words(items);
  if (rows == lead.ring.rows.size()) {
    return ledger.has_currencies() && !sums.empty() ? "; " + money + " went round" : "";
  }
  const std::string parts = lead.laps.size() > 1
                                ? fmt::format("{} laps of {} rows", lead.laps.size(), rows)
                                : fmt::format("one lap of {} rows", rows);
  return "; in all, " + (sums.empty() ? parts : money + " went round in " + parts);
}

}  // namespace

std::string describe_lead(const Ledger& ledger, const Lead& lead, TimeScale scale, Meter& meter) {
  const std::span<const RowNumber> rows = lead.ring.rows;
  std::string text = fmt::format("{} hops", rows.size());
  if (ledger.has_times()) text += times_text(known_values(ledger.times(), rows), scale);
  if (ledger.has_amounts()) text += "; " + amounts_text(ledger, rows);
  if (!ledger.has_times() && !ledger.has_amounts()) text += ", without times or amounts";
  return text + scheme_text(ledger, lead, meter);
}

}  // namespace hccc
