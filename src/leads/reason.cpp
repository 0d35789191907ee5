#include "leads/reason.hpp"

#include <algorithm>

namespace hccc {
namespace {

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
    const std::int64_t count = units_to_reach(span, Decimal(unit.seconds), unit.most);
    if (count > unit.most) continue;
    return "in " + std::to_string(count) + " " + unit.name + (count == 1 ? "" : "s");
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
    return duration + ", in order from hop " + std::to_string(turn - times.begin() + 1);
  }
  return duration + ", out of order";
}

std::string amounts_text(std::span<const Decimal> amounts) {
  if (amounts.empty() || !std::ranges::all_of(amounts, &Decimal::is_finite)) {
    return "not all amounts are known";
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
    return "amounts range from " + lowest.text() + " to " + highest.text();
  }
  const Decimal percent = widest > 90  ? Decimal((widest + 99) / 100)
                          : widest > 9 ? Decimal((widest + 9) / 10, -1)
                                       : Decimal(widest, -2);
  return "no amount differs from the one before by more than " + percent.text() + "%";
}

}  // namespace

std::optional<Decimal> smallest_amount(const Ledger& ledger, std::span<const RowNumber> rows) {
  if (!ledger.has_amounts()) return std::nullopt;
  const std::vector<Decimal> amounts = known_values(ledger.amounts(), rows);
  if (amounts.empty()) return std::nullopt;
  return std::ranges::min(amounts, is_lower, without_sign);
}

std::string describe_lead(const Ledger& ledger, std::span<const RowNumber> rows, TimeScale scale) {
  std::string text = std::to_string(rows.size()) + " hops";
  if (ledger.has_times()) text += times_text(known_values(ledger.times(), rows), scale);
  if (ledger.has_amounts()) text += "; " + amounts_text(known_values(ledger.amounts(), rows));
  return ledger.has_times() || ledger.has_amounts() ? text : text + ", without times or amounts";
}

}  // namespace hccc
