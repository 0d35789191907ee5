#include "api/rule_options.hpp"

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

constexpr std::int64_t kSecondsInDay = 86'400;

void require_numbers(const Options& options, const char* name, ValueKind kind) {
  if (!options.has(name) || kind == ValueKind::kNumber) return;
  const std::vector<std::string>& columns = options.list(name);
  throw Error(sqlstate::kTypeMismatch,
              fmt::format("{} column{} {} must hold numbers", name, columns.size() > 1 ? "s" : "",
                          joined(columns, " and ", in_quotes)),
              "Name another column, or cast this one to numeric in a view or query.");
}

Decimal window_length(const std::string& window, const std::string& column, ValueKind kind,
                      const IntervalParser& parse_interval) {
  std::optional<Decimal> length = Decimal::parse(window);
  if (!length && kind == ValueKind::kNumber) {
    throw Error(sqlstate::kInvalidParameter,
                term::option("window") + " must be a number, since column " + in_quotes(column) +
                    " holds numbers",
                "Give the window in the column's own unit, such as 86400 for a day in seconds.");
  }
  if (length && length->is_finite() && kind == ValueKind::kTimestamp) {
    throw Error(sqlstate::kInvalidParameter,
                term::option("window") + " must be an interval, since column " + in_quotes(column) +
                    " holds timestamps",
                "Give the window with a unit, such as \"7 days\".");
  }
  if (!length) {
    length = parse_interval(window);
  } else if (length->is_finite() && kind == ValueKind::kDate) {
    length = *length * Decimal(kSecondsInDay);
  }
  if (length->is_finite() && !length->is_negative()) return *length;
  throw Error(sqlstate::kInvalidParameter,
              term::option("window") +
                  (length->is_finite() ? " must not be negative" : " must be a finite number"),
              "Give the longest time from a ring's first hop to its last, or leave the window out "
              "for no limit.");
}

}  // namespace

Decimal interval_seconds(std::int64_t months, std::int64_t days, std::int64_t microseconds) {
  return (Decimal(months) * Decimal(30) + Decimal(days)) * Decimal(kSecondsInDay) +
         Decimal(microseconds, -6);
}

bool has_row_rule(const Options& options) {
  return options.has("time") || options.has("tolerance") || options.has("per");
}

RowRule make_row_rule(const Options& options, ColumnKinds kinds,
                      const IntervalParser& parse_interval) {
  const std::optional<std::string> time = options.text("time");
  if (time && kinds.time == ValueKind::kOther) {
    throw Error(sqlstate::kTypeMismatch,
                "time column " + in_quotes(*time) + " must hold timestamps, dates or numbers",
                "Name another column, or cast this one in a view or query.");
  }
  require_numbers(options, "amount", kinds.amount);
  require_numbers(options, "weight", kinds.weight);
  RowRule rule;
  rule.timed = time.has_value();
  rule.strict = options.flag("strict_order");
  rule.any_order = options.flag("any_order");
  rule.grouped = options.has("per");
  if (const auto window = options.text("window"); window && time) {
    rule.window = window_length(*window, *time, kinds.time, parse_interval);
  }
  if (const std::vector<std::string>& shares = options.list("tolerance"); !shares.empty()) {
    rule.tolerance = {Decimal::parse(shares.front()).value(),
                      Decimal::parse(shares.back()).value()};
  }
  return rule;
}

}  // namespace hccc
