#include <cmath>

#include "base/names.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/guard/heap_finder.hpp"
#include "postgres/live/tracked_vertices.hpp"
#include "postgres/server/options.hpp"

extern "C" {
#include <access/relation.h>
#include <access/table.h>
#include <catalog/pg_inherits.h>
#include <catalog/pg_trigger.h>
#include <utils/fmgroids.h>
#include <utils/guc.h>
#include <utils/inval.h>
#include <utils/jsonb.h>
#include <utils/rel.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kArgumentHint =
    R"(Give the trigger one JSON object, as in hccc_guard('{"k": null, "min_length": 1}').)";

// Takes the key out of the object. `value` stays as it is without the key, and is unset by a null.
void take_length(Jsonb*& object, const std::string& key, std::optional<std::int64_t>& value) {
  const JsonbValue* given = server([&] {
    return getKeyJsonValueFromContainer(&object->root, key.data(), static_cast<int>(key.size()),
                                        nullptr);
  });
  if (given == nullptr) return;
  value.reset();
  if (given->type != jbvNull) {
    const double number = given->type != jbvNumeric ? NAN : server([&] {
      return DatumGetFloat8(
          DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(given->val.numeric)));
    });
    if (number != std::floor(number) || std::abs(number) > INT32_MAX) {
      throw Error(sqlstate::kInvalidParameter, in_quotes(key) + " must be an integer or null",
                  kArgumentHint);
    }
    value = static_cast<std::int64_t>(number);
  }
  object = server([&] {
    return DatumGetJsonbP(DirectFunctionCall2(jsonb_delete, JsonbPGetDatum(object),
                                              CStringGetTextDatum(key.c_str())));
  });
}

void read_guard_argument(const char* argument, Inquiry& inquiry) {
  Jsonb* object = server(
      [&] { return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(argument))); },
      kArgumentHint);
  if (!JB_ROOT_IS_OBJECT(object)) {
    throw Error(sqlstate::kInvalidParameter, "the argument of hccc_guard must be a JSON object",
                kArgumentHint);
  }
  inquiry.k = Inquiry().k;
  take_length(object, "k", inquiry.k);
  std::optional<std::int64_t> min_length;
  take_length(object, "min_length", min_length);
  inquiry.min_length = min_length.value_or(inquiry.min_length);
  inquiry.options = read_options(JsonbPGetDatum(object), kCloses);
  inquiry.options.set("hops", {"false"});
  check_inquiry(inquiry);
}

}  // namespace

const TriggerData& checked_trigger(FunctionCallInfo fcinfo) {
  const auto* trigger = reinterpret_cast<TriggerData*>(fcinfo->context);
  if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_AFTER(trigger->tg_event) ||
      !TRIGGER_FIRED_FOR_ROW(trigger->tg_event)) {
    throw Error("39P01", "hccc_guard must run as an AFTER trigger for each row",
                "Create the trigger with AFTER INSERT OR UPDATE ON the table FOR EACH ROW.");
  }
  if (trigger->tg_trigger->tgnargs > 1) {
    throw Error(sqlstate::kInvalidParameter, "hccc_guard takes one argument", kArgumentHint);
  }
  return *trigger;
}

const char* guard_argument(const TriggerData& trigger) {
  return trigger.tg_trigger->tgnargs == 1 ? trigger.tg_trigger->tgargs[0] : "{}";
}

Oid guarded_table(const TriggerData& trigger) {
  Oid table = RelationGetRelid(trigger.tg_relation);
  if (!trigger.tg_trigger->tgisclone) return table;
  server([&] {
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    for (Oid id = trigger.tg_trigger->tgoid; id != InvalidOid;) {
      ScanKeyData key;
      ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(id));
      SysScanDesc scan = systable_beginscan(catalog, TriggerOidIndexId, true, nullptr, 1, &key);
      HeapTuple tuple = systable_getnext(scan);
      if (tuple == nullptr) elog(ERROR, "could not find trigger %u", id);
      const auto* form = reinterpret_cast<Form_pg_trigger>(GETSTRUCT(tuple));
      table = form->tgrelid;
      id = form->tgparentid;
      systable_endscan(scan);
    }
    table_close(catalog, AccessShareLock);
  });
  return table;
}

std::unique_ptr<EdgeTable> open_guarded_table(Oid table, const char* argument, bool advises,
                                              Call& call) {
  const auto set = [](const char* name, const char* value) {
    server([&] {
      set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
    });
  };
  const int level = NewGUCNestLevel();
  set("search_path", "pg_catalog, pg_temp");
  set("IntervalStyle", "postgres");
  if (!advises) set("client_min_messages", "warning");
  read_guard_argument(argument, call.inquiry);
  auto edges = std::make_unique<EdgeTable>(call, RowSource::of_relation(table));
  server([&] { AtEOXact_GUC(false, level); });
  return edges;
}

std::vector<Oid> tables_with_rows(Oid table, const RowShape& shape) {
  const List* family = server([&] {
    // A partition can be attached while this transaction holds its locks.
    AcceptInvalidationMessages();
    return has_subclass(table) ? find_all_inheritors(table, AccessShareLock, nullptr)
                               : list_make1_oid(table);
  });
  std::vector<Oid> tables;
  for (int i = 0; i < list_length(family); ++i) {
    Relation member = server([&] { return relation_open(list_nth_oid(family, i), NoLock); });
    if (member->rd_rel->relkind != RELKIND_PARTITIONED_TABLE && !RELATION_IS_OTHER_TEMP(member)) {
      if (!server([&] { return stores_columns(member, shape); })) refuse_table(member);
      tables.push_back(RelationGetRelid(member));
    }
    server([&] { relation_close(member, NoLock); });
  }
  return tables;
}

void refuse_table(Relation table) {
  throw Error(sqlstate::kNotSupported,
              "hccc_guard cannot watch the rows of " + in_quotes(RelationGetRelationName(table)),
              "Guard local heap tables, and columns that are stored in them.");
}

StringList owners_tracked_vertices(const Options& options, Oid table, Oid function) {
  if (!options.has("tracked")) return {};
  Oid writer = InvalidOid;
  int restrictions = 0;
  GetUserIdAndSecContext(&writer, &restrictions);
  server([&] {
    Relation opened = relation_open(table, NoLock);
    SetUserIdAndSecContext(opened->rd_rel->relowner, restrictions | SECURITY_LOCAL_USERID_CHANGE |
                                                         SECURITY_RESTRICTED_OPERATION);
    relation_close(opened, NoLock);
  });
  StringList vertices = tracked_vertices(options, function);
  SetUserIdAndSecContext(writer, restrictions);
  return vertices;
}

}  // namespace hccc::pg
