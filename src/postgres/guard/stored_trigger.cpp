#include <array>
#include <set>

#include "base/names.hpp"
#include "postgres/finders/row_shape.hpp"
#include "postgres/guard/catalog_scan.hpp"
#include "postgres/guard/stored_trigger.hpp"
#include "postgres/server/datums.hpp"

extern "C" {
#include <access/xact.h>
#include <catalog/indexing.h>
#include <catalog/pg_inherits.h>
#include <catalog/pg_language.h>
#include <catalog/pg_proc.h>
#include <utils/inval.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

CatalogRows trigger_with_id(Oid id) {
  return {TriggerRelationId, TriggerOidIndexId, Anum_pg_trigger_oid, id};
}

CatalogRows triggers_on(Oid table) {
  return {TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid, table};
}

std::vector<StoredTrigger> stored_triggers(const CatalogRows& rows) {
  std::vector<StoredTrigger> found;
  scan_catalog(rows, [&](Relation catalog, HeapTuple tuple) {
    const auto text_of = [&](int column, const char* fallback) -> const char* {
      bool is_null = false;
      const Datum value = heap_getattr(tuple, column, catalog->rd_att, &is_null);
      return is_null ? fallback : TextDatumGetCString(value);
    };
    const auto* form = reinterpret_cast<Form_pg_trigger>(GETSTRUCT(tuple));
    // Each argument ends in a zero byte.
    found.push_back({form->oid, form->tgrelid, form->tgparentid, form->tgfoid, form->tgtype,
                     form->tgattr.dim1 > 0, form->tgnargs, pstrdup(NameStr(form->tgname)),
                     form->tgnargs > 0 ? text_of(Anum_pg_trigger_tgargs, "") : "{}",
                     text_of(Anum_pg_trigger_tgqual, "")});
  });
  return found;
}

StoredTrigger original_of(StoredTrigger trigger) {
  while (trigger.parent != InvalidOid) trigger = stored_trigger(trigger.parent);
  return trigger;
}

void update_trigger(Oid id, std::array<int, 2> columns, std::array<Datum, 2> values) {
  const auto update = [&](Relation catalog, HeapTuple tuple) {
    std::array<bool, 2> nulls{};
    HeapTuple changed = heap_modify_tuple_by_cols(tuple, catalog->rd_att, 2, columns.data(),
                                                  values.data(), nulls.data());
    CatalogTupleUpdate(catalog, &tuple->t_self, changed);
    CacheInvalidateRelcacheByRelid(reinterpret_cast<Form_pg_trigger>(GETSTRUCT(tuple))->tgrelid);
  };
  scan_catalog(trigger_with_id(id), update, RowExclusiveLock);
  server([] { CommandCounterIncrement(); });
}

}  // namespace

std::string guard_name(const StoredTrigger& guard) {
  return "guard " + in_quotes(guard.name) + " on " + table_name(guard.table);
}

StoredTrigger stored_trigger(Oid id) {
  const std::vector<StoredTrigger> found = stored_triggers(trigger_with_id(id));
  if (found.empty()) throw std::logic_error(fmt::format("could not find trigger {}", id));
  return found[0];
}

StoredTrigger original_trigger(const TriggerData& fired) {
  const Trigger& trigger = *fired.tg_trigger;
  if (trigger.tgisclone) return original_of(stored_trigger(trigger.tgoid));
  const auto copy = [](const char* text) { return server([&] { return pstrdup(text); }); };
  return {trigger.tgoid,
          RelationGetRelid(fired.tg_relation),
          InvalidOid,
          trigger.tgfoid,
          trigger.tgtype,
          trigger.tgnattr > 0,
          trigger.tgnargs,
          copy(trigger.tgname),
          trigger.tgnargs > 0 ? copy(trigger.tgargs[0]) : "{}",
          trigger.tgqual != nullptr ? copy(trigger.tgqual) : ""};
}

bool is_guard_function(Oid function) {
  return server([&] {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (tuple == nullptr) elog(ERROR, "cache lookup failed for function %u", function);
    bool is_null = false;
    const Datum symbol = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null);
    const bool is_guard =
        reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple))->prolang == ClanguageId &&
        strcmp(TextDatumGetCString(symbol), "hccc_guard") == 0;
    ReleaseSysCache(tuple);
    return is_guard;
  });
}

std::vector<StoredTrigger> guards_on(const List* tables) {
  std::vector<StoredTrigger> guards;
  std::set<Oid> seen;
  for (int i = 0; i < list_length(tables); ++i) {
    for (const StoredTrigger& trigger : stored_triggers(triggers_on(list_nth_oid(tables, i)))) {
      if (!is_guard_function(trigger.function)) continue;
      const StoredTrigger guard = original_of(trigger);
      if (seen.insert(guard.id).second) guards.push_back(guard);
    }
  }
  return guards;
}

std::vector<StoredTrigger> guards_on_table(Oid table) {
  return guards_on(server([&] { return lappend_oid(NIL, table); }));
}

std::vector<StoredTrigger> all_guards() {
  std::vector<StoredTrigger> guards = stored_triggers({TriggerRelationId, TriggerOidIndexId});
  std::erase_if(guards, [](const StoredTrigger& trigger) {
    return trigger.parent != InvalidOid || !is_guard_function(trigger.function);
  });
  return guards;
}

void store_argument(const StoredTrigger& guard, const char* argument) {
  if (strcmp(guard.argument, argument) == 0) return;
  const Datum bytes = text_datum({argument, strlen(argument) + 1});
  const List* family = server([&] { return find_all_inheritors(guard.table, NoLock, nullptr); });
  // Parents come before their partitions.
  std::set<Oid> changed;
  for (int i = 0; i < list_length(family); ++i) {
    for (const StoredTrigger& trigger : stored_triggers(triggers_on(list_nth_oid(family, i)))) {
      if (trigger.id != guard.id && !changed.contains(trigger.parent)) continue;
      changed.insert(trigger.id);
      update_trigger(trigger.id, {Anum_pg_trigger_tgnargs, Anum_pg_trigger_tgargs},
                     {Int16GetDatum(1), bytes});
    }
  }
}

std::string statement_with_all_events(const StoredTrigger& guard) {
  constexpr int16 kType = TRIGGER_TYPE_ROW | TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE;
  const Datum no_columns = server([] { return PointerGetDatum(buildint2vector(nullptr, 0)); });
  update_trigger(guard.id, {Anum_pg_trigger_tgtype, Anum_pg_trigger_tgattr},
                 {Int16GetDatum(kType), no_columns});
  return server([&] {
    return TextDatumGetCString(DirectFunctionCall1(pg_get_triggerdef, ObjectIdGetDatum(guard.id)));
  });
}

}  // namespace hccc::pg
