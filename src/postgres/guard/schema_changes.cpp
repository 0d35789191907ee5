// The event triggers that keep guards true through DDL, as the server does for its constraints.
#include <set>

#include "base/names.hpp"
#include "postgres/guard/catalog_scan.hpp"
#include "postgres/guard/guard_rights.hpp"
#include "postgres/guard/new_guard.hpp"
#include "postgres/guard/placement.hpp"
#include "postgres/guard/table_check.hpp"
#include "postgres/input/row_stream.hpp"
#include "postgres/server/trigger_event.hpp"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/namespace.h>
#include <catalog/pg_inherits.h>
#include <commands/tablecmds.h>
}

namespace hccc::pg {
namespace {

// At the end of a command: the objects of this catalog that it has created or changed, each once.
std::vector<Oid> objects_of_command(Oid catalog) {
  std::vector<Oid> objects;
  stream_rows({"SELECT classid, objid FROM pg_catalog.pg_event_trigger_ddl_commands()"},
              [&](const Datum* values, const bool* nulls) {
                if (nulls[0] || DatumGetObjectId(values[0]) != catalog) return;
                const Oid id = DatumGetObjectId(values[1]);
                if (std::ranges::count(objects, id) == 0) objects.push_back(id);
              });
  return objects;
}

// The command holds its lock. Invalid after IF EXISTS found none.
Oid relation_named(const RangeVar* name) {
  return server([&] { return RangeVarGetRelid(name, NoLock, true); });
}

// Those on the tables that share the relation's columns: its partitions and children, or the tables
// of a composite type.
std::vector<StoredTrigger> guards_below(Oid relation) {
  if (relation == InvalidOid) return {};
  List* tables = NIL;
  const auto add = [&](Oid table) {
    tables = list_concat(tables, find_all_inheritors(table, NoLock, nullptr));
  };
  if (server([&] { return get_rel_relkind(relation); }) == RELKIND_COMPOSITE_TYPE) {
    const Oid type = server([&] { return get_rel_type_id(relation); });
    scan_catalog({RelationRelationId, InvalidOid, Anum_pg_class_reloftype, type},
                 [&](Relation /*catalog*/, HeapTuple tuple) {
                   add(reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple))->oid);
                 });
  } else {
    server([&] { add(relation); });
  }
  return guards_on(tables);
}

// What an ALTER TABLE does that bears on guards.
struct TableChange {
  explicit TableChange(const AlterTableStmt& statement);

  bool changes_columns() const { return !refilled.empty() || !dropped.empty(); }

  const RangeVar* attached = nullptr;
  bool has_new_parent = false;
  bool has_new_storage = false;
  // Columns whose values have changed with no trigger.
  std::set<std::string> refilled;
  std::set<std::string> dropped;
  bool cascades = false;
};

TableChange::TableChange(const AlterTableStmt& statement) {
  for (int i = 0; i < list_length(statement.cmds); ++i) {
    const auto& command = *static_cast<const AlterTableCmd*>(list_nth(statement.cmds, i));
    switch (command.subtype) {
      case AT_AttachPartition:
        attached = reinterpret_cast<PartitionCmd*>(command.def)->name;
        break;
      case AT_AddInherit:
        has_new_parent = true;
        break;
      case AT_SetAccessMethod:
        has_new_storage = true;
        break;
      case AT_AddColumn:
        // A guard's column may have gone with its type or its function.
        if (!command.missing_ok)
          refilled.insert(reinterpret_cast<ColumnDef*>(command.def)->colname);
        break;
#if PG_VERSION_NUM >= 170000
      case AT_SetExpression:
#endif
      case AT_AlterColumnType:
        refilled.insert(command.name);
        break;
      case AT_DropColumn:
        dropped.insert(command.name);
        cascades = cascades || command.behavior == DROP_CASCADE;
        break;
      default:
        break;
    }
  }
}

std::vector<std::string> columns_of(const StoredTrigger& guard) {
  std::vector<std::string> columns;
  with_columns_renamed(guard, [&](const std::string& name) { return columns.emplace_back(name); });
  return columns;
}

void drop_with_column(const StoredTrigger& guard, const std::string& column, bool cascades) {
  const std::string dependent = guard_name(guard);
  if (!cascades) {
    throw Error("2BP01",
                "cannot drop column " + in_quotes(column) + ", which " + dependent + " uses",
                "Drop the trigger first, or add CASCADE to drop it too.");
  }
  server([&] {
    ereport(NOTICE, errcode(packed_sqlstate(notice_kind::kDroppedGuard)),
            errmsg_internal("drop cascades to %s", dependent.c_str()));
    const ObjectAddress trigger{TriggerRelationId, guard.id, 0};
    performDeletion(&trigger, DROP_CASCADE, 0);
  });
}

void check_changed_table(FunctionCallInfo fcinfo, const StoredTrigger& guard,
                         const TableChange& change) {
  bool is_refilled = false;
  for (const std::string& column :
       change.changes_columns() ? columns_of(guard) : std::vector<std::string>()) {
    // A generated column goes with those that it is computed from.
    const bool is_gone = change.cascades && server([&] {
                           return get_attnum(guard.table, column.c_str()) == InvalidAttrNumber;
                         });
    if (is_gone || change.dropped.contains(column))
      return drop_with_column(guard, column, change.cascades);
    is_refilled = is_refilled || change.refilled.contains(column);
  }
  if (!is_refilled && !change.has_new_parent && !change.has_new_storage) return;
  with_setup(fcinfo, guard, false, [&](GuardSetup& setup) {
    if (change.has_new_parent) check_placement(setup);
    const bool reads_rows = is_refilled && setup.argument.checks_existing_rows;
    check_tables(setup, reads_rows ? guard.table : InvalidOid);
  });
}

void after_alter_table(FunctionCallInfo fcinfo, const AlterTableStmt& statement) {
  const TableChange change(statement);
  const Oid table = relation_named(statement.relation);
  if (table == InvalidOid) return;
  if (change.attached != nullptr) {
    for (const StoredTrigger& guard : guards_on_table(table)) {
      with_setup(fcinfo, guard, false,
                 [&](GuardSetup& setup) { check_tables(setup, relation_named(change.attached)); });
    }
  }
  if (change.has_new_parent) check_new_child(table);
  if (!change.changes_columns() && !change.has_new_parent && !change.has_new_storage) return;
  for (const StoredTrigger& guard : guards_below(table)) check_changed_table(fcinfo, guard, change);
}

// A writer holds its table's lock while its check waits for a partition that ATTACH has locked. So
// writers must be locked out first, or the two would deadlock.
void before_alter_table(AlterTableStmt& statement) {
  if (TableChange(statement).attached == nullptr) return;
  // It checks that the table is this role's, before it takes the lock.
  const Oid table = server([&] { return AlterTableLookupRelation(&statement, AccessShareLock); });
  for (const StoredTrigger& guard : guards_on_table(table)) lock_out_writers(guard.table);
}

void after_rename(const RenameStmt& statement) {
  if (statement.renameType != OBJECT_COLUMN && statement.renameType != OBJECT_ATTRIBUTE) return;
  for (const StoredTrigger& guard : guards_below(relation_named(statement.relation))) {
    if (std::ranges::count(columns_of(guard), statement.subname) == 0) continue;
    store_argument(guard, with_columns_renamed(guard, [&](const std::string& name) {
                     return name == statement.subname ? statement.newname : name;
                   }));
  }
}

// CREATE SCHEMA can hold the other commands.
void after_create(FunctionCallInfo fcinfo, const Node* statement) {
  if (IsA(statement, CreateStmt) &&
      reinterpret_cast<const CreateStmt*>(statement)->inhRelations == NIL)
    return;
  for (const Oid table : objects_of_command(RelationRelationId)) check_new_child(table);
  for (const Oid id : objects_of_command(TriggerRelationId)) {
    if (is_guard_function(stored_trigger(id).function)) accept_new_guard(fcinfo, id);
  }
}

}  // namespace

HCCC_FUNCTION(hccc_keep_guards) {
  const EventTriggerData& event = event_of(fcinfo);
  // pg_upgrade brings the rows only after the schema.
  if (IsBinaryUpgrade) return 0;
  Node* statement = event.parsetree;
  const bool is_start = strcmp(event.event, "ddl_command_start") == 0;
  if (IsA(statement, AlterTableStmt)) {
    auto& alter = *reinterpret_cast<AlterTableStmt*>(statement);
    is_start ? before_alter_table(alter) : after_alter_table(fcinfo, alter);
  } else if (!is_start && IsA(statement, RenameStmt)) {
    after_rename(*reinterpret_cast<RenameStmt*>(statement));
  } else if (IsA(statement, CreateTrigStmt) || IsA(statement, CreateStmt) ||
             IsA(statement, CreateForeignTableStmt) || IsA(statement, CreateSchemaStmt)) {
    after_create(fcinfo, statement);
  }
  return 0;
}

HCCC_FUNCTION(hccc_check_new_guards) {
  event_of(fcinfo);
  for (const Oid id : objects_of_command(TriggerRelationId)) {
    const StoredTrigger trigger = stored_trigger(id);
    if (is_guard_function(trigger.function)) check_creator(trigger, fcinfo->flinfo->fn_oid);
  }
  return 0;
}

}  // namespace hccc::pg
