// What a guard watches, worked out so that the writer's session has no say in it.
#pragma once

#include "postgres/finders/row_shape.hpp"
#include "postgres/guard/guard_argument.hpp"

namespace hccc::pg {

// A trigger's WHEN clause as a restriction. The rows that it spares the check are no edges, or the
// order of the writes would decide which rings get in.
struct WhenClause {
  // The parts between its ANDs that only compare columns of NEW with constants or with each other.
  // Anything else could run the writer's code on rows that are hidden from it, or quote one in an
  // error, or is no property of a row.
  Restriction restriction;
  // Whether those are all its parts.
  bool is_whole = true;
};

// A check runs inside this, which fixes the time zone and the style of intervals.
void with_guard_settings(const std::function<void()>& body);

struct GuardSetup {
  // Throws unless the argument fits the table. Sends the notices about other columns only if it
  // `advises`.
  GuardSetup(FunctionCallInfo fcinfo, const StoredTrigger& trigger, bool advises);

  // Of the option `tracked`. A new guard must find its tracked cover.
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

// Runs `use` within with_guard_settings().
void with_setup(FunctionCallInfo fcinfo, const StoredTrigger& guard, bool advises,
                const std::function<void(GuardSetup&)>& use);

}  // namespace hccc::pg
