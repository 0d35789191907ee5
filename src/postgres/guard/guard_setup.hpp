// What a guard watches, worked out so that the writer's session has no say in it.
#pragma once

#include "postgres/finders/row_shape.hpp"
#include "postgres/guard/guard_argument.hpp"
#include "postgres/guard/when_clause.hpp"

namespace hccc::pg {

// A check runs inside this, which fixes the time zone and the style of intervals.
void with_guard_settings(const std::function<void()>& body);

struct GuardSetup {
  // Throws unless the argument fits the table. Sends the notices about other columns only if it
  // `advises`.
  GuardSetup(FunctionCallInfo fcinfo, const StoredTrigger& trigger, bool advises);

  // Of the option `tracked`.
  // A new guard must find its tracked cover.
  StringList ignored_ids(bool is_new = false) const;
  // Those of the source, or of the target.
  ColumnNames end_columns(Side side) const;

  StoredTrigger guard;
  SqlCall call;
  GuardArgument argument;
  WhenClause when;
  std::unique_ptr<EdgeTable> table;
  RowShape shape;
};

}  // namespace hccc::pg
