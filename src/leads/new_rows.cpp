#include "leads/new_rows.hpp"

#include <bit>
#include <cmath>

#include "base/sorting.hpp"

namespace hccc {
namespace {

constexpr std::uint64_t kUsualPeriods = 2048;
constexpr std::uint64_t kFewestRowsInPeriod = 16;

// Times that differ only after some 15 digits may share a place. An unknown time comes first.
class TimePlaces {
 public:
  explicit TimePlaces(const Ledger& ledger) : ledger_(&ledger) {}

  std::uint64_t of(const std::optional<Decimal>& time) {
    if (!time || time->is_nan()) return 0;
    const auto bits = std::bit_cast<std::uint64_t>(rough(*time) + 0.0);
    constexpr std::uint64_t kSign = std::uint64_t{1} << 63;
    return (bits & kSign) != 0 ? ~bits : bits | kSign;
  }
  std::optional<Decimal> time(RowNumber row) const {
    if (!ledger_->has_times() || ledger_->times().is_null(row)) return std::nullopt;
    return ledger_->times()[row];
  }

 private:
  double rough(const Decimal& time) {
    if (!time.is_finite()) return time.is_negative() ? -HUGE_VAL : HUGE_VAL;
    if (!time.is_short()) return std::strtod(time.text().c_str(), nullptr);
    if (time.exponent() != exponent_) {
      exponent_ = time.exponent();
      unit_ = std::pow(10.0, std::clamp(exponent_, -300, 300));
    }
    return static_cast<double>(time.coefficient()) * unit_;
  }

  const Ledger* ledger_;
  int exponent_ = 0;
  double unit_ = 1;
};

// Rows tend to come by time, so the period of the row before is tried first.
class PeriodFinder {
 public:
  explicit PeriodFinder(std::span<const PeriodSum> periods) : periods_(periods) {}

  // The number of periods for a place after the last.
  std::size_t operator()(std::uint64_t place) {
    if ((last_ < periods_.size() && place > periods_[last_].end) ||
        (last_ > 0 && place <= periods_[last_ - 1].end)) {
      last_ = std::ranges::lower_bound(periods_, place, {}, &PeriodSum::end) - periods_.begin();
    }
    return last_;
  }

 private:
  std::span<const PeriodSum> periods_;
  std::size_t last_ = 0;
};

// Each row as a period of its own. The digests lack the seed.
Buffer<PeriodSum> digests_of_rows(const Ledger& ledger, const RowNames& names, Context& context) {
  Meter meter(context);
  Buffer<Digest> currencies(ledger.currency_count());
  for (CurrencyId i = 0; i < currencies.size(); ++i) {
    currencies[i] = digest_of_text(ledger.currency_name(i));
    meter.add(4);
  }
  TimePlaces places(ledger);
  Buffer<PeriodSum> rows(ledger.size());
  for (RowNumber row = 0; row < ledger.size(); ++row) {
    const std::uint64_t place = places.of(places.time(row));
    const Edge edge = ledger.edge(row);
    Digest digest = joined_digests(names.vertices[edge.source], names.vertices[edge.target]);
    Digest values = place + currencies[ledger.currency(row)];
    if (ledger.has_amounts() && !ledger.amounts().is_null(row))
      values = joined_digests(values, digest_of_number(ledger.amounts()[row]));
    if (ledger.has_groups()) digest = joined_digests(digest, names.groups[ledger.group(row)]);
    rows[row] = {place, joined_digests(digest, values)};
    meter.add(8);
  }
  return rows;
}

// A row ends a period if its digest says so, which depends on no order and on no seed.
Vector<PeriodSum> cut_into_periods(std::span<const PeriodSum> rows, Context& context) {
  Vector<PeriodSum> periods;
  if (rows.empty()) return periods;
  Meter meter(context);
  const Digest bound = ~Digest{0} / std::max(rows.size() / kUsualPeriods, kFewestRowsInPeriod);
  std::uint64_t last = 0;
  for (const PeriodSum& row : rows) {
    if (row.sum < bound) periods.push_back({row.end});
    last = std::max(last, row.end);
    meter.add(1);
  }
  periods.push_back({last});
  interruptible_sort(periods, context, [](PeriodSum a, PeriodSum b) { return a.end < b.end; });
  const auto end_together = [](PeriodSum a, PeriodSum b) { return a.end == b.end; };
  periods.erase(std::unique(periods.begin(), periods.end(), end_together), periods.end());
  return periods;
}

}  // namespace

Vector<RowNumber> find_new_rows(const Ledger& ledger, const RowNames& names,
                                Vector<PeriodSum>& periods, Context& context) {
  const Buffer<PeriodSum> rows = digests_of_rows(ledger, names, context);
  Vector<PeriodSum> next = cut_into_periods(rows, context);
  Meter meter(context);
  PeriodFinder earlier_period(periods);
  PeriodFinder next_period(next);
  for (const PeriodSum& row : rows) {
    const Digest seeded = joined_digests(names.seed, row.sum);
    if (const std::size_t i = earlier_period(row.end); i < periods.size()) periods[i].sum -= seeded;
    next[next_period(row.end)].sum += seeded;
    meter.add(4);
  }
  Vector<RowNumber> new_rows;
  for (RowNumber row = 0; row < rows.size(); ++row) {
    const std::size_t i = earlier_period(rows[row].end);
    if (i == periods.size() || periods[i].sum != 0) new_rows.push_back(row);
    meter.add(2);
  }
  periods = std::move(next);
  return new_rows;
}

}  // namespace hccc
