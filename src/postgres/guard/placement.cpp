#include <algorithm>

#include "postgres/guard/catalog_scan.hpp"
#include "postgres/guard/guard_rights.hpp"
#include "postgres/guard/placement.hpp"

extern "C" {
#include <access/relation.h>
#include <access/tableam.h>
#include <catalog/namespace.h>
#include <catalog/pg_inherits.h>
#include <catalog/pg_namespace.h>
#include <catalog/pg_proc.h>
#include <storage/lmgr.h>
#include <utils/snapmgr.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

// By plain inheritance, so a partition has none.
std::vector<Oid> parents_of(Oid table) {
  std::vector<Oid> parents;
  if (server([&] { return get_rel_relispartition(table); })) return parents;
  scan_catalog({InheritsRelationId, InheritsRelidSeqnoIndexId, Anum_pg_inherits_inhrelid, table},
               [&](Relation /*catalog*/, HeapTuple tuple) {
                 parents.push_back(reinterpret_cast<Form_pg_inherits>(GETSTRUCT(tuple))->inhparent);
               });
  return parents;
}

// Whether another extension's catalog has a row with these values. Any role could have made a
// relation of that name, to have its code run here, so only a superuser's counts.
bool is_listed_in(const char* schema, const char* relation,
                  std::initializer_list<std::tuple<const char*, Oid, Datum>> values) {
  const Oid catalog = server([&] {
    const Oid place = get_namespace_oid(schema, true);
    const Oid found = place == InvalidOid ? InvalidOid : get_relname_relid(relation, place);
    if (found != InvalidOid) LockRelationOid(found, AccessShareLock);
    return found;
  });
  if (catalog == InvalidOid) return false;
  const Oid owner = owner_of(catalog);
  if (!server([&] { return superuser_arg(owner); })) return false;
  Statement statement{fmt::format("SELECT 1 FROM {}.{} WHERE true", schema, relation)};
  for (const auto& [column, type, value] : values) {
    statement.sql +=
        fmt::format(" AND {} OPERATOR(pg_catalog.=) {}", column, statement.add_value(type, value));
  }
  bool is_listed = false;
  server([] { PushActiveSnapshot(GetLatestSnapshot()); });
  stream_rows(statement, [&](const Datum* /*values*/, const bool* /*nulls*/) { is_listed = true; });
  server([] { PopActiveSnapshot(); });
  return is_listed;
}

Error kept_elsewhere(Oid table, const char* kind) {
  return {sqlstate::kNotSupported,
          "hccc_guard cannot see all rows of " + quoted_name(table) + ", which is " + kind,
          "Keep the edges in a plain or partitioned table, and guard that. On this one, "
          "hccc_closes finds the rings that a row closes."};
}

// Compression moves a chunk's rows out of its heap.
void refuse_hypertable(Oid table) {
  const auto name_datum = [](const char* name) {
    return DirectFunctionCall1(namein, CStringGetDatum(name));
  };
  const Datum schema =
      server([&] { return name_datum(get_namespace_name(get_rel_namespace(table))); });
  const Datum name = server([&] { return name_datum(get_rel_name(table)); });
  if (is_listed_in("timescaledb_information", "hypertables",
                   {{"hypertable_schema", NAMEOID, schema}, {"hypertable_name", NAMEOID, name}})) {
    throw kept_elsewhere(table, "a TimescaleDB hypertable");
  }
}

void refuse_shard(Oid table) {
  const bool is_shard = server([&] {
    const Oid argument = REGCLASSOID;
    const Oid test = GetSysCacheOid3(
        PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("relation_is_a_known_shard"),
        PointerGetDatum(buildoidvector(&argument, 1)), ObjectIdGetDatum(PG_CATALOG_NAMESPACE));
    return test != InvalidOid && DatumGetBool(OidFunctionCall1(test, ObjectIdGetDatum(table)));
  });
  if (is_shard) throw kept_elsewhere(table, "a shard of a Citus table");
}

Error inheritance(Oid parent, Oid child) {
  return {sqlstate::kNotSupported,
          "hccc_guard cannot be used with table inheritance, as between " + quoted_name(parent) +
              " and " + quoted_name(child),
          "Use a partitioned table, whose partitions all get its guard.",
          "A write to a child fires no trigger of its parent, so a ring could span them unseen."};
}

bool is_same_guard(const StoredTrigger& a, const StoredTrigger& b) {
  return *a.when == '\0' && *b.when == '\0' && strcmp(a.argument, b.argument) == 0;
}

}  // namespace

Error unwatchable(Oid table) {
  return {sqlstate::kNotSupported, "hccc_guard cannot watch the rows of " + quoted_name(table),
          "Guard local heap tables, and columns that are stored in them."};
}

void require_heap(Relation table) {
  if (table->rd_tableam != GetHeapamTableAmRoutine()) throw unwatchable(RelationGetRelid(table));
}

void check_placement(const GuardSetup& setup) {
  const Oid table = setup.guard.table;
  refuse_hypertable(table);
  refuse_shard(table);
  if (is_listed_in("pg_catalog", "pg_dist_partition", {{"logicalrelid", OIDOID, table}}))
    throw kept_elsewhere(table, "a Citus table");
  for (const Oid parent : parents_of(table)) {
    refuse_hypertable(parent);
    const auto is_in_parent = [&](const std::string& column) {
      return server([&] { return get_attnum(parent, column.c_str()); }) != InvalidAttrNumber;
    };
    if (std::ranges::all_of(setup.end_columns(kAhead), is_in_parent) &&
        std::ranges::all_of(setup.end_columns(kBack), is_in_parent))
      throw inheritance(parent, table);
  }
  const List* children = server([&] {
    const bool is_partitioned = get_rel_relkind(table) == RELKIND_PARTITIONED_TABLE;
    return is_partitioned ? NIL : find_inheritance_children(table, NoLock);
  });
  if (children != NIL) throw inheritance(table, linitial_oid(children));
}

void check_new_child(Oid table) {
  for (const Oid parent : parents_of(table)) {
    if (!guards_on_table(parent).empty()) throw inheritance(parent, table);
  }
  Relation opened = server([&] { return relation_open(table, AccessShareLock); });
  const FormData_pg_class& form = *opened->rd_rel;
  if (form.relispartition && form.relkind != RELKIND_PARTITIONED_TABLE &&
      !guards_on_table(table).empty()) {
    require_heap(opened);
  }
  server([&] { relation_close(opened, NoLock); });
}

StoredTrigger guard_of_family(const TriggerData& fired) {
  require_heap(fired.tg_relation);
  refuse_shard(RelationGetRelid(fired.tg_relation));
  StoredTrigger guard = original_trigger(fired);
  for (Oid table = InvalidOid; table != guard.table;) {
    table = guard.table;
    for (const Oid parent : parents_of(table)) {
      refuse_hypertable(parent);
      for (const StoredTrigger& above : guards_on_table(parent)) {
        if (is_same_guard(above, guard)) guard = above;
      }
    }
  }
  return guard;
}

}  // namespace hccc::pg
