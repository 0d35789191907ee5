#include <utility>

#include "postgres/tracking/run_as.hpp"

extern "C" {
#include <access/xact.h>
#include <catalog/namespace.h>
#include <catalog/pg_namespace.h>
#include <utils/guc.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kCapturedSettings[] = {
    "TimeZone",
    "timezone_abbreviations",
    "DateStyle",
    "IntervalStyle",
    "bytea_output",
    "lc_monetary",
    "lc_numeric",
    "lc_time",
    "default_text_search_config",
    "standard_conforming_strings",
    "backslash_quote",
    "array_nulls",
    "transform_null_equals",
    "quote_all_identifiers",
    "xmlbinary",
    "xmloption",
    "gin_fuzzy_search_limit",
};

// "$user" and schemas that do not exist yet could come to mean something else.
const char* resolved_search_path() {
  StringInfoData path;
  initStringInfo(&path);
  const List* schemas = fetch_search_path(true);
  for (int i = 0; i < list_length(schemas); ++i) {
    const Oid schema = list_nth_oid(schemas, i);
    const char* name = get_namespace_name(schema);
    if (name != nullptr && !isAnyTempNamespace(schema))
      appendStringInfo(&path, "%s, ", quote_identifier(name));
  }
  appendStringInfoString(&path, "pg_temp");
  return path.data;
}

void set_locally(const char* name, const char* value) {
  server([&] {
    set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL, true, 0, false);
  });
}

void run_as(Oid role, int restrictions, const std::function<void()>& body) {
  Oid outer_role = InvalidOid;
  int outer_restrictions = 0;
  GetUserIdAndSecContext(&outer_role, &outer_restrictions);
  SetUserIdAndSecContext(role, outer_restrictions | SECURITY_LOCAL_USERID_CHANGE | restrictions);
  const int level = NewGUCNestLevel();
  body();
  server([&] { AtEOXact_GUC(false, level); });
  SetUserIdAndSecContext(outer_role, outer_restrictions);
}

// The server raises this flag whenever a temporary relation is opened. It is lowered for a while to
// see whether that happens, and must not be lost, since PREPARE TRANSACTION relies on it.
class TemporaryRelationWatch {
 public:
  TemporaryRelationWatch() { MyXactFlags &= ~XACT_FLAGS_ACCESSEDTEMPNAMESPACE; }
  ~TemporaryRelationWatch() { MyXactFlags |= before_; }

 private:
  int before_ = MyXactFlags & XACT_FLAGS_ACCESSEDTEMPNAMESPACE;
};

}  // namespace

Datum capture_settings() {
  return server([] {
    ArrayBuildState* entries = nullptr;
    const auto add = [&](const char* name, const char* value) {
      entries = accumArrayResult(entries, CStringGetTextDatum(psprintf("%s=%s", name, value)),
                                 false, TEXTOID, CurrentMemoryContext);
    };
    add("search_path", resolved_search_path());
    for (const char* name : kCapturedSettings) add(name, GetConfigOption(name, false, false));
    return makeArrayResult(entries, CurrentMemoryContext);
  });
}

void run_as_store_owner(const std::function<void()>& body) {
  const Oid owner = server([] {
    const Oid schema = get_namespace_oid("hccc_store", false);
    HeapTuple tuple = SearchSysCache1(NAMESPACEOID, ObjectIdGetDatum(schema));
    if (tuple == nullptr) elog(ERROR, "cache lookup failed for namespace %u", schema);
    const Oid role = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple))->nspowner;
    ReleaseSysCache(tuple);
    return role;
  });
  run_as(owner, 0, [&] {
    set_locally("search_path", "pg_catalog, pg_temp");
    body();
  });
}

void run_confined(Oid role, Datum captured_settings, const std::function<void()>& body) {
  run_as(role, SECURITY_RESTRICTED_OPERATION, [&] {
    server([&] {
      ProcessGUCArray(DatumGetArrayTypeP(captured_settings), PGC_USERSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE);
    });
    set_locally("transaction_read_only", "on");
    set_locally("row_security", "on");
    // Any lower, and two floats could have one text.
    set_locally("extra_float_digits", "1");
    const TemporaryRelationWatch watch;
    body();
    refuse_temporary_relations();
  });
}

void refuse_temporary_relations() {
  if ((MyXactFlags & XACT_FLAGS_ACCESSEDTEMPNAMESPACE) == 0) return;
  throw Error(sqlstate::kNotSupported, "a tracked cover cannot read temporary tables or views",
              "Use a permanent or unlogged table, which every session can refresh from.");
}

}  // namespace hccc::pg
