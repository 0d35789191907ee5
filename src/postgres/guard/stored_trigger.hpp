// Guards as the catalog has them.
#pragma once

#include <string>
#include <vector>

#include "postgres/server/crossings.hpp"

extern "C" {
#include <catalog/pg_trigger.h>
#include <commands/trigger.h>
}

namespace hccc::pg {

// The texts are in the current memory context.
struct StoredTrigger {
  Oid id;
  Oid table;
  // The trigger that this one is a partition's copy of, or invalid.
  Oid parent;
  Oid function;
  // Its timing, level and events, for the server's TRIGGER_FOR_ macros.
  int type;
  bool has_column_list;
  int argument_count;
  const char* name;
  // The first, or an empty JSON object.
  const char* argument;
  // The WHEN clause as a tree of nodes, or empty.
  const char* when;
};

// `type` is that of a StoredTrigger.
inline bool fires_after_each_row(int type) {
  return TRIGGER_FOR_AFTER(type) && TRIGGER_FOR_ROW(type);
}
// For a message: with its table.
std::string guard_name(const StoredTrigger& guard);

StoredTrigger stored_trigger(Oid id);
// The one that was created. A partition's trigger may be a copy of its parent's.
StoredTrigger original_trigger(const TriggerData& fired);

// Whatever its name and its settings are now.
bool is_guard_function(Oid function);
// The originals of the guards that fire on these tables, each once.
std::vector<StoredTrigger> guards_on(const List* tables);
std::vector<StoredTrigger> guards_on_table(Oid table);
// The originals in this database.
std::vector<StoredTrigger> all_guards();

// Replaces the argument in the guard and in its partitions' copies.
void store_argument(const StoredTrigger& guard, const char* argument);
// The CREATE TRIGGER for this guard, if it fired after each row of every INSERT and UPDATE. It
// changes the catalog to get that, so an error must follow.
std::string statement_with_all_events(const StoredTrigger& guard);

}  // namespace hccc::pg
