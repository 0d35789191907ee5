// Whoever picks a guard's options can learn any value from the rows that it refuses. The server
// does not record who created a trigger, so an event trigger looks at each new one.
#include "postgres/guard/guard_rights.hpp"

#include "base/names.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/live/tracked_vertices.hpp"

extern "C" {
#include <access/relation.h>
#include <catalog/pg_trigger.h>
#include <commands/event_trigger.h>
#include <utils/acl.h>
#include <utils/rel.h>
#include <utils/rls.h>
}

namespace hccc::pg {
namespace {

// By its symbol, since the function can be renamed.
bool is_guard_function(Oid function) {
  return server([&] {
    char* library = nullptr;
    char* symbol = nullptr;
    fmgr_symbol(function, &library, &symbol);
    return library != nullptr && strcmp(symbol, "hccc_guard") == 0;
  });
}

// An owner could lift any restriction on the table, and a guard reads covers as the owner.
void check_creator(const StoredTrigger& guard) {
  const Oid creator = GetUserId();
  const Oid owner = owner_of(guard.table);
  if (server([&] { return has_privs_of_role(creator, owner); })) return;
  const std::string denied = "permission denied to put hccc_guard on " +
                             in_quotes(server([&] { return get_rel_name(guard.table); }));
  if (!may_read_all_rows(guard.table)) {
    throw Error("42501", denied,
                "Create it as the table's owner, or as a role that has SELECT on the table and is "
                "under no row security there.",
                "A guard sees every row, and what it refuses tells of them.");
  }
  const Options options = guard_options(guard.argument);
  if (options.has("tracked") &&
      !shares_all_covers(options, {guard.function, owner, guard.table}, creator)) {
    throw Error("42501", denied + " with this tracked cover",
                "Create it as the table's owner. Or name a cover that both you and the owner may "
                "read, with its role in option \"tracked_owner\".");
  }
}

}  // namespace

Oid owner_of(Oid table) {
  return server([&] {
    Relation opened = relation_open(table, NoLock);
    const Oid owner = opened->rd_rel->relowner;
    relation_close(opened, NoLock);
    return owner;
  });
}

bool may_read_all_rows(Oid table, std::span<const std::string> columns) {
  return server([&] {
    if (check_enable_rls(table, InvalidOid, true) == RLS_ENABLED) return false;
    if (pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK) return true;
    return !columns.empty() && std::ranges::all_of(columns, [&](const std::string& name) {
      return pg_attribute_aclcheck(table, get_attnum(table, name.c_str()), GetUserId(),
                                   ACL_SELECT) == ACLCHECK_OK;
    });
  });
}

HCCC_FUNCTION(hccc_check_new_guards) {
  if (!CALLED_AS_EVENT_TRIGGER(fcinfo)) {
    throw Error("39P03", "this function must run as an event trigger",
                "The extension has created the one that it needs.");
  }
  std::vector<Oid> created;
  stream_rows({"SELECT classid, objid FROM pg_catalog.pg_event_trigger_ddl_commands()"},
              [&](const Datum* values, const bool* nulls) {
                if (nulls[0] || DatumGetObjectId(values[0]) != TriggerRelationId) return;
                created.push_back(DatumGetObjectId(values[1]));
              });
  for (const Oid id : created) {
    const StoredTrigger trigger = stored_trigger(id);
    if (is_guard_function(trigger.function)) check_creator(trigger);
  }
  return 0;
}

}  // namespace hccc::pg
