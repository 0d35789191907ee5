#include "api/dated_ledger.hpp"

#include "columns/date_digits.hpp"

namespace hccc {
namespace {

std::optional<DateDigits> date_spelt_by(const Decimal& time) {
  if (compare(time, Decimal(1, 7)) < 0 || compare(time, Decimal(1, 14)) >= 0) return std::nullopt;
  const auto whole = static_cast<std::int64_t>(time.to_double());
  return compare(time, Decimal(whole)) == 0 ? likely_date_digits(whole) : std::nullopt;
}

}  // namespace

std::optional<DatedLedger> with_digits_as_dates(const Ledger& ledger, ValueKind time_kind,
                                                const Options& options, Context& context) {
  if (time_kind != ValueKind::kNumber || !ledger.has_times() || ledger.rule().window ||
      !may_hold_date_digits(options.text("time").value_or(""))) {
    return std::nullopt;
  }
  DatedLedger dated{ledger.without_rows(), ValueKind::kNumber};
  Meter meter(context);
  for (RowNumber row = 0; row < ledger.size(); ++row) {
    meter.add(32);
    RowValues values = ledger.values(row);
    if (values.time && !values.time->is_nan()) {
      if (const std::optional<DateDigits> date = date_spelt_by(*values.time)) {
        values.time = Decimal(date->seconds);
        if (dated.time_kind != ValueKind::kTimestamp)
          dated.time_kind = date->has_time ? ValueKind::kTimestamp : ValueKind::kDate;
      } else if (compare(*values.time, Decimal(0)) == 0 && !ledger.rule().timed) {
        // 00000000 is how such a column says that there is no date.
        values.time.reset();
      } else {
        return std::nullopt;
      }
    }
    dated.ledger.append(ledger.edge(row), values, ledger.origin(row));
  }
  if (dated.time_kind == ValueKind::kNumber) return std::nullopt;
  return dated;
}

}  // namespace hccc
