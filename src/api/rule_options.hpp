// From the options on times, amounts and groups to the rule for rows.
#pragma once

#include <functional>

#include "api/options.hpp"
#include "columns/measure_columns.hpp"
#include "ledger/row_rule.hpp"

namespace hccc {

// The kinds of the columns that are named.
struct ColumnKinds {
  ValueKind time = ValueKind::kOther;
  ValueKind amount = ValueKind::kOther;
  ValueKind key = ValueKind::kOther;
  ValueKind weight = ValueKind::kOther;
};

// The seconds in an interval such as "7 days". Throws if the text is none.
using IntervalParser = std::function<Decimal(const std::string&)>;

// The length that SQL gives an interval when it compares two: a month has 30 days.
Decimal interval_seconds(std::int64_t months, std::int64_t days, std::int64_t microseconds);

// Whether the options leave some cycles out.
bool has_row_rule(const Options& options);

// Throws if a column or the window is of the wrong kind.
RowRule make_row_rule(const Options& options, ColumnKinds kinds,
                      const IntervalParser& parse_interval);

}  // namespace hccc
