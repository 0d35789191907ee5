#include "postgres/tracking/run_as.hpp"

#include "postgres/input/row_stream.hpp"
#include "postgres/tracking/recorded_session.hpp"

extern "C" {
#include <access/xact.h>
#include <catalog/namespace.h>
#include <catalog/pg_namespace.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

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

void read_store(const Statement& statement, const RowSource::OnRow& on_row) {
  run_as_store_owner([&] { stream_rows(statement, on_row); });
}

void run_confined(Oid role, Datum recorded_session, const std::function<void()>& body) {
  run_as(role, SECURITY_RESTRICTED_OPERATION, [&] {
    const RecordedSession session(recorded_session);
    set_locally("transaction_read_only", "on");
    set_locally("row_security", "on");
    // Any lower, and two floats could have one text.
    set_locally("extra_float_digits", "1");
    // The watch does not reach into parallel workers, and only it protects an incomplete record.
    if (!session.is_complete()) set_locally("max_parallel_workers_per_gather", "0");
    const TemporaryRelationWatch watch;
    watch_session_reads(session, body);
    refuse_temporary_relations();
  });
}

void refuse_temporary_relations() {
  if ((MyXactFlags & XACT_FLAGS_ACCESSEDTEMPNAMESPACE) == 0) return;
  throw Error(sqlstate::kNotSupported, "a tracked cover cannot read temporary tables or views",
              "Use a permanent or unlogged table, which every session can refresh from.");
}

}  // namespace hccc::pg
