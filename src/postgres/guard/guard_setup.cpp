#include <cmath>

#include "base/names.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/server/options.hpp"

extern "C" {
#include <access/genam.h>
#include <access/table.h>
#include <catalog/pg_trigger.h>
#include <parser/parse_coerce.h>
#include <utils/fmgroids.h>
#include <utils/guc.h>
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

const char* guard_argument(const TriggerData& trigger) {
  return trigger.tg_trigger->tgnargs == 1 ? trigger.tg_trigger->tgargs[0] : "{}";
}

Jsonb* argument_object(const char* argument) {
  Jsonb* object = server(
      [&] { return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(argument))); },
      kArgumentHint);
  if (JB_ROOT_IS_OBJECT(object)) return object;
  throw Error(sqlstate::kInvalidParameter, "the argument of hccc_guard must be a JSON object",
              kArgumentHint);
}

Inquiry inquiry_of(Jsonb* object) {
  Inquiry inquiry;
  inquiry.question = kCloses;
  take_length(object, "k", inquiry.k);
  std::optional<std::int64_t> min_length;
  take_length(object, "min_length", min_length);
  inquiry.min_length = min_length.value_or(inquiry.min_length);
  inquiry.options = read_options(JsonbPGetDatum(object), kCloses);
  inquiry.options.set("hops", {"false"});
  check_inquiry(inquiry);
  return inquiry;
}

using Setting = std::pair<const char*, const char*>;

// After an error the server's own clean-up restores them.
void with_settings(std::span<const Setting> settings, const std::function<void()>& body) {
  const int level = NewGUCNestLevel();
  server([&] {
    for (const Setting& setting : settings) {
      if (strcmp(GetConfigOption(setting.first, false, false), setting.second) == 0) continue;
      set_config_option(setting.first, setting.second, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE,
                        true, 0, false);
    }
  });
  body();
  server([&] { AtEOXact_GUC(false, level); });
}

// The clock would let rows become edges, with no write that the guard could check.
void refuse_moving_times(const RowSource& source, const Condition& condition) {
  const Oid type = source.type(find_column(source.names(), condition.column)).type;
  if (server([&] { return TypeCategory(type); }) != TYPCATEGORY_DATETIME) return;
  for (const std::string& value : condition.values) {
    for (const char* word : {"now", "today", "tomorrow", "yesterday"}) {
      if (lower_case(value).find(word) == std::string::npos) continue;
      throw Error(sqlstate::kInvalidParameter,
                  "a guard cannot compare column " + in_quotes(condition.column) + " with " +
                      in_quotes(value),
                  "Give a fixed time, or test a column that a write sets when a row ends.");
    }
  }
}

// Its list of columns would keep the trigger from seeing a row become an edge.
void require_updates_of(const TriggerData& trigger, std::span<const std::string> columns) {
  const std::span listed(trigger.tg_trigger->tgattr, trigger.tg_trigger->tgnattr);
  if (listed.empty()) return;
  for (const std::string& name : columns) {
    const AttrNumber number =
        server([&] { return get_attnum(RelationGetRelid(trigger.tg_relation), name.c_str()); });
    if (std::ranges::count(listed, number) > 0) continue;
    throw Error(
        "39P01",
        "the guard does not fire on updates of column " + in_quotes(name) +
            ", which option \"where\" tests",
        "Add it after UPDATE OF, or leave that list out: other updates cost next to nothing.");
  }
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

StoredTrigger stored_trigger(Oid id) {
  return server([&] {
    Relation catalog = table_open(TriggerRelationId, AccessShareLock);
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(id));
    SysScanDesc scan = systable_beginscan(catalog, TriggerOidIndexId, true, nullptr, 1, &key);
    HeapTuple tuple = systable_getnext(scan);
    if (tuple == nullptr) elog(ERROR, "could not find trigger %u", id);
    const auto text_of = [&](int column, const char* fallback) -> const char* {
      bool is_null = false;
      const Datum value = heap_getattr(tuple, column, catalog->rd_att, &is_null);
      return is_null ? fallback : TextDatumGetCString(value);
    };
    const auto* form = reinterpret_cast<Form_pg_trigger>(GETSTRUCT(tuple));
    // Each argument ends in a zero byte.
    const StoredTrigger trigger{form->tgrelid, form->tgparentid, form->tgfoid,
                                form->tgnargs > 0 ? text_of(Anum_pg_trigger_tgargs, "") : "{}",
                                text_of(Anum_pg_trigger_tgqual, "")};
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return trigger;
  });
}

StoredTrigger original_trigger(const TriggerData& trigger) {
  const Trigger& fired = *trigger.tg_trigger;
  if (!fired.tgisclone) {
    return {RelationGetRelid(trigger.tg_relation), InvalidOid, fired.tgfoid,
            guard_argument(trigger), fired.tgqual != nullptr ? fired.tgqual : ""};
  }
  StoredTrigger stored = stored_trigger(fired.tgoid);
  while (stored.parent != InvalidOid) stored = stored_trigger(stored.parent);
  return stored;
}

Options guard_options(const char* argument) {
  return inquiry_of(argument_object(argument)).options;
}

void with_guard_settings(const std::function<void()>& body) {
  constexpr Setting kSettings[] = {{"TimeZone", "UTC"}, {"IntervalStyle", "postgres"}};
  with_settings(kSettings, body);
}

std::unique_ptr<EdgeTable> open_guarded_table(const TriggerData& trigger, Oid table, bool advises,
                                              Call& call) {
  Jsonb* object = argument_object(guard_argument(trigger));
  call.given_options = JsonbPGetDatum(object);
  call.inquiry = inquiry_of(object);
  std::vector<Setting> settings = {{"search_path", "pg_catalog, pg_temp"}};
  if (!advises) settings.emplace_back("client_min_messages", "warning");
  if (call.inquiry.options.has("where")) {
    settings.insert(settings.end(), {{"DateStyle", "ISO, MDY"},
                                     {"timezone_abbreviations", "Default"},
                                     {"lc_monetary", "C"},
                                     {"array_nulls", "on"}});
  }
  std::unique_ptr<EdgeTable> edges;
  with_settings(settings,
                [&] { edges = std::make_unique<EdgeTable>(call, RowSource::of_relation(table)); });
  for (const Condition& condition : call.inquiry.options.conditions()) {
    refuse_moving_times(edges->source(), condition);
  }
  require_updates_of(trigger, edges->source().restriction().columns);
  return edges;
}

}  // namespace hccc::pg
