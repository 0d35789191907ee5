// What a guard's trigger says, read so that the writer's session has no say in it.
#pragma once

#include "postgres/finders/row_shape.hpp"

extern "C" {
#include <commands/trigger.h>
}

namespace hccc::pg {

// From the catalog. The texts are in the current memory context.
struct StoredTrigger {
  Oid table;
  // The trigger that this one is a partition's copy of, or invalid.
  Oid parent;
  Oid function;
  // The first, or an empty JSON object.
  const char* argument;
  // The WHEN clause as a tree of nodes, or empty.
  const char* when;
};

StoredTrigger stored_trigger(Oid id);
// Throws unless the call comes from an AFTER trigger for each row, with one argument at most.
const TriggerData& checked_trigger(FunctionCallInfo fcinfo);
// The one that was created. A partition's trigger may be a copy of its parent's.
StoredTrigger original_trigger(const TriggerData& trigger);
Options guard_options(const char* argument);

// A check runs inside this, which fixes the time zone and the style of intervals.
void with_guard_settings(const std::function<void()>& body);
// Puts the argument into the call's inquiry, and finds the columns of `table`. Sends the notices
// about other columns only if it `advises`.
std::unique_ptr<EdgeTable> open_guarded_table(const TriggerData& trigger, Oid table, bool advises,
                                              Call& call);

}  // namespace hccc::pg
