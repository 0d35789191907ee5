#include "postgres/guard/new_guard.hpp"

#include "columns/list_columns.hpp"
#include "postgres/guard/placement.hpp"
#include "postgres/guard/table_check.hpp"
#include "postgres/input/list_rows.hpp"

extern "C" {
#include <access/xact.h>
#include <catalog/namespace.h>
#include <storage/lmgr.h>
#include <utils/guc.h>
#include <utils/resowner.h>
}

namespace hccc::pg {
namespace {

Error wrong_events(const StoredTrigger& guard, const std::string& message, const char* reason) {
  return {"39P01", message, "Use: " + statement_with_all_events(guard) + ";", reason};
}

void check_timing(const StoredTrigger& guard) {
  const char kind = server([&] { return get_rel_relkind(guard.table); });
  if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE) throw unwatchable(guard.table);
  if (fires_after_each_row(guard.type)) return;
  throw wrong_events(guard, "hccc_guard must run as an AFTER trigger for each row", "");
}

void check_events(const StoredTrigger& guard) {
  if (!TRIGGER_FOR_INSERT(guard.type) || !TRIGGER_FOR_UPDATE(guard.type)) {
    throw wrong_events(guard, "hccc_guard must fire on both INSERT and UPDATE",
                       "Either can close a ring.");
  }
  if (!guard.has_column_list) return;
  throw wrong_events(guard, "hccc_guard cannot have an UPDATE OF list",
                     "The list misses a column that a BEFORE trigger sets. Without it, an update "
                     "of other columns still reads no row.");
}

void check_ends(const GuardSetup& setup) {
  setup.table->ends().refuse_statement();
  if (setup.argument.analysis.options.flag("array_ids")) return;
  const RowSource& rows = setup.table->source();
  refuse_two_lists(rows.names(), setup.table->ends().parts(),
                   [&](std::size_t column) { return is_array(rows.type(column)); });
}

// The error that `body` raises, or null. All that it has done is then rolled back.
ErrorData* failure_of(const std::function<void()>& body) {
  MemoryContext memory = CurrentMemoryContext;
  ResourceOwner owner = CurrentResourceOwner;
  ErrorData* error = nullptr;
  server([] { BeginInternalSubTransaction(nullptr); });
  MemoryContextSwitchTo(memory);
  try {
    server([&] { from_server([&] { body(); }); });
  } catch (const ServerError&) {
    MemoryContextSwitchTo(memory);
    error = server([] { return CopyErrorData(); });
    FlushErrorState();
  }
  server(error != nullptr ? RollbackAndReleaseCurrentSubTransaction : ReleaseCurrentSubTransaction);
  MemoryContextSwitchTo(memory);
  CurrentResourceOwner = owner;
  if (error != nullptr && error->sqlerrcode == ERRCODE_QUERY_CANCELED)
    server([&] { ReThrowError(error); });
  return error;
}

void warn_of(const StoredTrigger& guard, const char* kind, const std::string& finding,
             const char* hint) {
  const std::string message = guard_name(guard) + " " + finding;
  server([&] {
    ereport(WARNING, errcode(packed_sqlstate(kind)), errmsg_internal("%s", message.c_str()),
            hint != nullptr ? errhint("%s", hint) : 0);
  });
}

// Takes a guard through its checks. If it `is_lenient`, each refusal becomes a warning.
void admit(FunctionCallInfo fcinfo, Oid id, bool is_lenient, bool reads_rows) {
  const auto passes = [&](const std::string& otherwise, const std::function<void()>& check) {
    if (!is_lenient) {
      check();
      return true;
    }
    const ErrorData* error = failure_of(check);
    if (error == nullptr) return true;
    warn_of(stored_trigger(id), notice_kind::kFaultyGuard, otherwise + ": " + error->message,
            error->hint);
    return false;
  };
  bool is_widened = false;
  const bool works = passes("fails every write", [&] {
    check_timing(stored_trigger(id));
    with_setup(fcinfo, stored_trigger(id), !is_lenient, [&](const GuardSetup& setup) {
      store_argument(setup.guard, spelt_out(setup.argument, setup.table->source().names(),
                                            setup.end_columns(kAhead), setup.end_columns(kBack)));
      is_widened = setup.argument.is_widened_by_default;
    });
  });
  if (!works) return;
  if (is_lenient && is_widened) {
    warn_of(stored_trigger(id), notice_kind::kStricterGuard,
            "is stricter now: \"k\" defaults to no limit, and \"min_length\" to 1",
            R"(To let the other cycles in, create it again with "k": 5 or "min_length": 3.)");
  }
  constexpr const char* kHole = "may let a ring in";
  passes(kHole, [&] { check_events(stored_trigger(id)); });
  passes(kHole, [&] {
    with_setup(fcinfo, stored_trigger(id), false, [](const GuardSetup& setup) {
      check_ends(setup);
      check_placement(setup);
    });
  });
  passes("does not hold for its table", [&] {
    with_setup(fcinfo, stored_trigger(id), false, [&](GuardSetup& setup) {
      const bool reads = reads_rows && setup.argument.checks_existing_rows;
      if (reads) setup.ignored_ids(true);
      check_tables(setup, reads ? setup.guard.table : InvalidOid);
    });
  });
}

}  // namespace

void accept_new_guard(FunctionCallInfo fcinfo, Oid id) {
  // Every dump starts with these settings.
  const std::string_view path = namespace_search_path;
  const bool is_restoring = !check_function_bodies && (path.empty() || path == "\"\"");
  admit(fcinfo, id, is_restoring, true);
}

// For ALTER EXTENSION hccc UPDATE. It reads no rows, and its locks hold up no writer.
HCCC_FUNCTION(hccc_review_guards) {
  for (const StoredTrigger& guard : all_guards()) {
    const bool is_ours = server([&] {
      LockRelationOid(guard.table, ShareUpdateExclusiveLock);
      return get_trigger_oid(guard.table, guard.name, true) == guard.id &&
             !isOtherTempNamespace(get_rel_namespace(guard.table));
    });
    if (is_ours) admit(fcinfo, guard.id, true, false);
  }
  return 0;
}

}  // namespace hccc::pg
