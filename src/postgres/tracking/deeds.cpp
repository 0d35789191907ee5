// Deeds: the objects by which the server knows that a role owns a tracked cover. Part
// 62-track-owners.sql explains them. They are made here and not by DDL, which would run other
// people's event triggers as the store's owner.
#include "postgres/server/arguments.hpp"
#include "postgres/server/spi.hpp"
#include "postgres/server/trigger_event.hpp"
#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/namespace.h>
#include <catalog/pg_authid.h>
#include <catalog/pg_extension.h>
#include <commands/extension.h>
#include <commands/typecmds.h>
#include <commands/user.h>
#include <utils/acl.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

// These two call the server, and so run inside server().

void drop_deed(const char* name) {
  const Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, PointerGetDatum(name),
                                   ObjectIdGetDatum(get_namespace_oid("hccc_store", false)));
  if (type == InvalidOid) return;
  for (const Oid member : {type, get_array_type(type)}) {
    deleteDependencyRecordsForClass(TypeRelationId, member, ExtensionRelationId,
                                    DEPENDENCY_EXTENSION);
  }
  CommandCounterIncrement();
  const ObjectAddress deed{TypeRelationId, type, 0};
  performDeletion(&deed, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
  CommandCounterIncrement();
}

void create_deed(const char* name, Oid owner) {
  CreateEnumStmt* statement = makeNode(CreateEnumStmt);
  statement->typeName =
      lappend(lappend(NIL, makeString(pstrdup("hccc_store"))), makeString(pstrdup(name)));
  ObjectAddress deed = DefineEnum(statement);
  CommandCounterIncrement();
  AlterTypeOwner_oid(deed.objectId, owner, true);
  // The extension's own scripts make a member of whatever they create.
  const ObjectAddress extension{ExtensionRelationId, get_extension_oid("hccc", false), 0};
  if (!creating_extension) recordDependencyOn(&deed, &extension, DEPENDENCY_EXTENSION);
  CommandCounterIncrement();
  // REASSIGN OWNED leaves this, so the role cannot be dropped while the cover's row names it.
  ObjectAddress role{AuthIdRelationId, owner, 0};
  recordSharedDependencyOn(&deed, &role, SHARED_DEPENDENCY_ACL);
  CommandCounterIncrement();
}

void run_in_store(const std::string& sql) {
  run_as_store_owner(
      [&] { with_spi([&] { server([&] { SPI_execute(sql.c_str(), false, 0); }); }); });
}

bool names_the_covers(const RangeVar& table) {
  return table.schemaname != nullptr && strcmp(table.schemaname, "hccc_store") == 0 &&
         strcmp(table.relname, "covers") == 0;
}

}  // namespace

HCCC_FUNCTION(hccc_set_deed) {
  const Arguments arguments(fcinfo);
  const std::string name = arguments.identifier("deed").value();
  const std::optional<Oid> owner = arguments.relation("owner");
  server([&] {
    if (GetUserId() != BOOTSTRAP_SUPERUSERID && !superuser()) {
      ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
              errmsg("permission denied to change the owner of a tracked cover"),
              errhint("Use REASSIGN OWNED."));
    }
    drop_deed(name.c_str());
    if (!owner) return;
    const bool is_gone = GetUserNameFromId(*owner, true) == nullptr;
    create_deed(name.c_str(), is_gone ? BOOTSTRAP_SUPERUSERID : *owner);
  });
  return 0;
}

HCCC_FUNCTION(hccc_watch_owners) {
  const Node* command = event_of(fcinfo).parsetree;
  if (IsA(command, DropOwnedStmt)) {
    const List* roles = server(
        [&] { return roleSpecsToIds(reinterpret_cast<const DropOwnedStmt*>(command)->roles); });
    for (int i = 0; i < list_length(roles); ++i) {
      const Oid role = list_nth_oid(roles, i);
      // The server is about to refuse anyone else, who must learn nothing of the covers.
      if (server([&] { return has_privs_of_role(GetUserId(), role); }))
        run_in_store(fmt::format("SELECT hccc_store.release_role('{}')", role));
    }
  } else if (IsA(command, AlterTableStmt) && !creating_extension &&
             names_the_covers(*reinterpret_cast<const AlterTableStmt*>(command)->relation)) {
    // A restore with --disable-triggers ends by enabling them.
    run_in_store("SELECT hccc_store.mend_deeds()");
  }
  return 0;
}

}  // namespace hccc::pg
