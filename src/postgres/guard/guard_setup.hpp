// What a guard's trigger says: its options, and the tables that make its graph.
#pragma once

#include "postgres/live/row_shape.hpp"

extern "C" {
#include <commands/trigger.h>
}

namespace hccc::pg {

// Throws unless the call comes from an AFTER trigger for each row, with one argument at most.
const TriggerData& checked_trigger(FunctionCallInfo fcinfo);
// As JSON.
const char* guard_argument(const TriggerData& trigger);
// The table on which the trigger was created. A partition's trigger may be a copy of its parent's.
Oid guarded_table(const TriggerData& trigger);
// Puts the argument into the call's inquiry, and finds the columns. Nothing in the writer's session
// has a say in how ids are compared. Sends the notices about other columns only if it `advises`.
std::unique_ptr<EdgeTable> open_guarded_table(Oid table, const char* argument, bool advises,
                                              Call& call);
// The table with its partitions or children, as far as they store rows. Locks them.
std::vector<Oid> tables_with_rows(Oid table, const RowShape& shape);
// For a table whose pending rows the guard cannot see.
[[noreturn]] void refuse_table(Relation table);
// tracked_vertices() as the table's owner, since a writer's own cover would hide one of the same
// name.
StringList owners_tracked_vertices(const Options& options, Oid table, Oid function);

}  // namespace hccc::pg
