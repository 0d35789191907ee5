// What the options say about times, amounts and keys, and the checks on them that need no rows.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ledger/decimal.hpp"

namespace hccc {

// The options as the user spelt them. `time`, `amount` and `key` name columns.
struct RowOptions {
  std::optional<std::string> time;
  std::optional<std::string> window;
  bool strict_order = false;
  std::optional<std::string> amount;
  std::optional<std::string> tolerance;
  std::optional<std::string> key;
};

// Hosts give dates and timestamps to the engine as seconds, from an epoch of their choice.
enum class ValueKind { kNumber, kDate, kTimestamp, kOther };

// The kinds of the columns that are named.
struct ColumnKinds {
  ValueKind time = ValueKind::kOther;
  ValueKind amount = ValueKind::kOther;
  ValueKind key = ValueKind::kOther;
};

struct TimeRule {
  // Whether a cycle's rows must be in time order. The rest is unset otherwise.
  bool ordered = false;
  bool strict = false;
  // In the unit of the times. These two are finite and not negative.
  std::optional<Decimal> window;
  std::optional<Decimal> tolerance;
};

// The seconds in an interval such as "7 days". Throws if the text is none.
using IntervalParser = std::function<Decimal(const std::string&)>;

// The length that SQL gives an interval when it compares two: a month has 30 days.
Decimal interval_seconds(std::int64_t months, std::int64_t days, std::int64_t microseconds);

// Throws if an option lacks another that it needs. make_time_rule checks this too.
void check_row_options(const RowOptions& options);

// Throws if a column or a value is of the wrong kind, or a value is negative.
TimeRule make_time_rule(const RowOptions& options, ColumnKinds kinds,
                        const IntervalParser& parse_interval);

}  // namespace hccc
