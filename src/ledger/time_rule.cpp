#include "ledger/time_rule.hpp"

#include "base/error.hpp"
#include "base/names.hpp"

namespace hccc {
namespace {

constexpr std::int64_t kSecondsInDay = 86'400;

void require_option(bool given, const char* name, bool has_needed, const char* needed) {
  if (!given || has_needed) return;
  throw Error(sqlstate::kInvalidParameter,
              "option " + in_quotes(name) + " needs option " + in_quotes(needed),
              std::string("Set ") + in_quotes(needed) + " to the column that holds each row's " +
                  needed + ", or leave " + in_quotes(name) + " out.");
}

Decimal checked_limit(const std::optional<Decimal>& value, const char* name, const char* hint) {
  if (!value || !value->is_finite()) {
    throw Error(sqlstate::kInvalidParameter,
                "option " + in_quotes(name) + " must be a finite number", hint);
  }
  if (value->is_negative()) {
    throw Error(sqlstate::kInvalidParameter, "option " + in_quotes(name) + " must not be negative",
                hint);
  }
  return *value;
}

Decimal window_length(const std::string& window, const std::string& column, ValueKind kind,
                      const IntervalParser& parse_interval) {
  std::optional<Decimal> length = Decimal::parse(window);
  if (!length && kind == ValueKind::kNumber) {
    throw Error(
        sqlstate::kInvalidParameter,
        "option \"window\" must be a number, since column " + in_quotes(column) + " holds numbers",
        "Give the window in the column's own unit, such as 86400 for a day in seconds.");
  }
  if (length && length->is_finite() && kind == ValueKind::kTimestamp) {
    throw Error(sqlstate::kInvalidParameter,
                "option \"window\" must be an interval, since column " + in_quotes(column) +
                    " holds timestamps",
                "Give the window with a unit, such as \"7 days\".");
  }
  if (!length) {
    length = parse_interval(window);
  } else if (length->is_finite() && kind == ValueKind::kDate) {
    length = *length * Decimal(kSecondsInDay);
  }
  return checked_limit(length, "window",
                       "Give the longest time from a ring's first hop to its last, or leave the "
                       "window out for no limit.");
}

}  // namespace

Decimal interval_seconds(std::int64_t months, std::int64_t days, std::int64_t microseconds) {
  return (Decimal(months) * Decimal(30) + Decimal(days)) * Decimal(kSecondsInDay) +
         Decimal(microseconds, -6);
}

void check_row_options(const RowOptions& options) {
  const bool has_time = options.time.has_value();
  require_option(options.window.has_value(), "window", has_time, "time");
  require_option(options.strict_order, "strict_order", has_time, "time");
  require_option(options.amount.has_value(), "amount", has_time, "time");
  require_option(options.tolerance.has_value(), "tolerance", options.amount.has_value(), "amount");
}

TimeRule make_time_rule(const RowOptions& options, ColumnKinds kinds,
                        const IntervalParser& parse_interval) {
  check_row_options(options);
  if (!options.time) return {};
  if (kinds.time == ValueKind::kOther) {
    throw Error(
        sqlstate::kTypeMismatch,
        "time column " + in_quotes(*options.time) + " must hold timestamps, dates or numbers",
        "Name another column, or cast this one in a view or query.");
  }
  if (options.amount && kinds.amount != ValueKind::kNumber) {
    throw Error(sqlstate::kTypeMismatch,
                "amount column " + in_quotes(*options.amount) + " must hold numbers",
                "Name another column, or cast this one to numeric in a view or query.");
  }
  TimeRule rule;
  rule.ordered = true;
  rule.strict = options.strict_order;
  if (options.window) {
    rule.window = window_length(*options.window, *options.time, kinds.time, parse_interval);
  }
  if (options.tolerance) {
    rule.tolerance =
        checked_limit(Decimal::parse(*options.tolerance), "tolerance",
                      "Give the largest change from one hop to the next, such as 0.1 for 10%.");
  }
  return rule;
}

}  // namespace hccc
