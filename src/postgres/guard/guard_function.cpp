// hccc_guard: which events need a check, the check, and the wait for other writers. README.md says
// why the checks keep rings out.
#include "base/override.hpp"
#include "postgres/guard/bulk_check.hpp"
#include "postgres/guard/guard_rights.hpp"
#include "postgres/guard/guarded_tables.hpp"
#include "postgres/guard/placement.hpp"
#include "postgres/guard/row_versions.hpp"
#include "postgres/live/pool_rings.hpp"

extern "C" {
#include <access/tableam.h>
#include <access/transam.h>
#include <access/xact.h>
#include <storage/lmgr.h>
#include <storage/proc.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// The check of one row.
class RowCheck {
 public:
  // `written` has the row. The active snapshot must be newer than the row, and `writers_snapshot`
  // is the one that was active before. Sends notices only if it `advises`.
  RowCheck(FunctionCallInfo fcinfo, const StoredTrigger& guard, Relation written,
           Snapshot writers_snapshot, bool advises)
      : written_(written),
        sight_{GetActiveSnapshot()},
        advises_(advises),
        setup_(fcinfo, guard, advises),
        watched_(watched_columns(written, setup_.shape)),
        family_(setup_.shape, RelationGetRelid(written), writers_snapshot),
        row_(setup_.shape.columns().size()) {}

  // The written table's columns that decide what edge a row is, if any.
  std::span<const AttrNumber> watched() const { return watched_; }
  // Whether a row has been checked before if an update leaves those columns alone.
  bool trusts_earlier_checks() const { return setup_.when.is_whole; }

  // Throws if the row closes a ring. If that depends on how another transaction ends, it returns
  // that one, and otherwise an invalid id. `horizon` is that of a Sight.
  TransactionId run(TupleTableSlot* row, TransactionId horizon, BulkCheck& bulk) {
    const RowShape& shape = setup_.shape;
    const RowTest test(shape.source().restriction(), row->tts_tupleDescriptor);
    const bool is_edge = server([&] {
      for (std::size_t place = 0; place < shape.columns().size(); ++place) {
        row_.values[place] = slot_getattr(row, watched_[place], &row_.nulls[place]);
      }
      return test.admits(row);
    });
    std::optional<Scope> scope = scope_of(row_.view(), shape, setup_.table->ledger().rule());
    if (!is_edge || !scope) return InvalidTransactionId;
    scope_ = std::move(*scope);
    tables_ = family_.with_rows_for(scope_.per);
    ignored_ = setup_.ignored_ids();
    sight_.horizon = horizon;

    HeapFinder finder(shape, scope_, tables_, sight_);
    if (advises_ && !finder.has_any_index()) advise_indexes(shape, setup_.call.context);
    std::optional<FoundRing> ring = find_ring(finder);
    if (ring && ring->pending_writer != InvalidTransactionId) {
      ring = find_ring({.snapshot = sight_.snapshot, .has_pending = false});
      if (!ring) ring = ring_that_can_come_about();
    }
    if (ring && ring->pending_writer == InvalidTransactionId) refuse(ring->detail);
    const bool is_due =
        !ring && bulk.is_due_after(milliseconds_since(setup_.call.analysis.start), tables_, finder);
    finder.close();
    if (is_due) clear_waiting_rows(bulk);
    return ring ? ring->pending_writer : InvalidTransactionId;
  }

 private:
  struct FoundRing {
    // Invalid if all its rows are in the snapshot.
    TransactionId pending_writer;
    // For the error, in that case.
    std::string detail;
  };

  std::optional<FoundRing> find_ring(HeapFinder& finder) {
    RowPool pool(*setup_.table, setup_.shape, setup_.call.context);
    const Vector<RowNumber> rows = closing_ring(row_.view(), ignored_, finder, pool, setup_.call);
    std::optional<FoundRing> ring;
    if (!rows.empty()) {
      const TransactionId writer = pool.pending_writer(rows);
      ring = {writer, writer == InvalidTransactionId ? ring_detail(rows, pool) : ""};
    }
    pool.clear();
    return ring;
  }

  std::optional<FoundRing> find_ring(Sight sight) {
    HeapFinder finder(setup_.shape, scope_, tables_, sight);
    std::optional<FoundRing> ring = find_ring(finder);
    finder.close();
    return ring;
  }

  // Where many open transactions would make it slow to tell, any ring that it has found will do.
  std::optional<FoundRing> ring_that_can_come_about() {
    constexpr int kMostSearches = 64;
    std::vector<Outcome> open(1);
    std::optional<FoundRing> last;
    for (int searches = 0; searches < kMostSearches && !open.empty(); ++searches) {
      Outcome outcome = std::move(open.back());
      open.pop_back();
      Sight sight = sight_;
      sight.outcome = &outcome;
      std::optional<FoundRing> ring = find_ring(sight);
      if (!ring) continue;
      const std::optional<std::array<Outcome, 2>> halves = outcome.split();
      if (!halves) return ring;
      last = std::move(ring);
      open.insert(open.end(), halves->begin(), halves->end());
    }
    return open.empty() ? std::nullopt : last;
  }

  void clear_waiting_rows(BulkCheck& bulk) {
    // These tables may also hold some of the rows of another value of `per`.
    const auto sees_all_for = [&](RowView row) {
      if (!family_.has_pruned()) return true;
      const std::optional<Scope> scope = scope_of(row, setup_.shape, {});
      return scope && std::ranges::includes(tables_, family_.with_rows_for(scope->per));
    };
    // The horizon need not hold for the other rows.
    HeapFinder whole(setup_.shape, {}, tables_, {sight_.snapshot});
    RowPool pool(*setup_.table, setup_.shape, setup_.call.context);
    bulk.run(tables_, whole, pool, sees_all_for, setup_.call);
    whole.close();
  }

  void refuse(const std::string& detail) const {
    const StoredTrigger& guard = setup_.guard;
    server([&] {
      ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
              errmsg_internal(R"(new row for relation "%s" closes a ring, which "%s" forbids)",
                              get_rel_name(guard.table), guard.name),
              errdetail_internal("%s", detail.c_str()),
              errhint("Change this row, or first remove another row of the ring."),
              errtableconstraint(written_, guard.name));
    });
  }

  Relation written_;
  Sight sight_;
  bool advises_;
  GuardSetup setup_;
  // Those of a stored row come first, by place.
  std::vector<AttrNumber> watched_;
  GuardedTables family_;
  // Of the row that is being checked.
  RowBuffer row_;
  Scope scope_;
  std::vector<Oid> tables_;
  StringList ignored_;
};

// What the rows of one statement share, in the memory of the trigger's function.
struct GuardFacts {
  StoredTrigger guard;
  // Both are those of RowCheck. Empty until the first row has come that far.
  std::span<AttrNumber> watched = {};
  bool trusts_earlier_checks = false;
  // Set at the first wait: the next xid then, for the rows of commands before `horizon_command`.
  TransactionId horizon = InvalidTransactionId;
  CommandId horizon_command = FirstCommandId;
};

const TriggerData& checked_trigger(FunctionCallInfo fcinfo) {
  const auto* trigger = reinterpret_cast<TriggerData*>(fcinfo->context);
  if (CALLED_AS_TRIGGER(fcinfo) && fires_after_each_row(trigger->tg_trigger->tgtype))
    return *trigger;
  throw Error("39P01", "hccc_guard must run as an AFTER trigger for each row",
              "Create the trigger with AFTER INSERT OR UPDATE ON the table FOR EACH ROW.");
}

GuardFacts& facts_of(FmgrInfo& function, const TriggerData& trigger) {
  if (function.fn_extra == nullptr) {
    StoredTrigger guard = guard_of_family(trigger);
    function.fn_extra = server([&] {
      for (const char** text : {&guard.name, &guard.argument, &guard.when}) {
        *text = MemoryContextStrdup(function.fn_mcxt, *text);
      }
      return new (MemoryContextAlloc(function.fn_mcxt, sizeof(GuardFacts))) GuardFacts{guard};
    });
  }
  return *static_cast<GuardFacts*>(function.fn_extra);
}

std::span<AttrNumber> kept_in(MemoryContext memory, std::span<const AttrNumber> watched) {
  auto* kept = static_cast<AttrNumber*>(
      server([&] { return MemoryContextAlloc(memory, watched.size_bytes()); }));
  return {kept, std::ranges::copy(watched, kept).out};
}

bool changes_nothing(const TriggerData& trigger, const GuardFacts& facts) {
  if (!TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) || !facts.trusts_earlier_checks) return false;
  return server(
      [&] { return have_same_values(trigger.tg_trigslot, trigger.tg_newslot, facts.watched); });
}

// Returns the transaction to wait for before another try, or an invalid id if the row may stay.
TransactionId check_event(FunctionCallInfo fcinfo, const TriggerData& trigger, GuardFacts& facts) {
  Relation table = trigger.tg_relation;
  TupleTableSlot* written =
      TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) ? trigger.tg_newslot : trigger.tg_trigslot;
  Snapshot writers_snapshot = nullptr;
  TupleTableSlot* row = nullptr;
  // The row may have changed since its event, perhaps in a way that fires no trigger. One that has
  // moved to another partition has a new event there.
  const bool is_there = server([&] {
    CommandCounterIncrement();
    Snapshot outer = ActiveSnapshotSet() ? GetActiveSnapshot() : nullptr;
    PushActiveSnapshot(GetLatestSnapshot());
    writers_snapshot = outer != nullptr ? outer : GetActiveSnapshot();
    row = table_slot_create(table, nullptr);
    return fetch_latest_version(table, written->tts_tid, GetActiveSnapshot(), row);
  });
  BulkCheck& bulk = BulkCheck::of(facts.guard);
  const bool knows_columns = !facts.watched.empty();
  TransactionId blocker = InvalidTransactionId;
  if (is_there && !(knows_columns && bulk.has_cleared(table, written, row, facts.watched))) {
    with_guard_settings([&] {
      RowCheck check(fcinfo, facts.guard, table, writers_snapshot, bulk.may_advise());
      if (!knows_columns) {
        facts.watched = kept_in(fcinfo->flinfo->fn_mcxt, check.watched());
        facts.trusts_earlier_checks = check.trusts_earlier_checks();
        if (changes_nothing(trigger, facts) || bulk.has_cleared(table, written, row, facts.watched))
          return;
      }
      const bool has_horizon = server([&] { return writing_command(row); }) < facts.horizon_command;
      blocker = check.run(row, has_horizon ? facts.horizon : InvalidTransactionId, bulk);
      if (blocker == InvalidTransactionId || has_horizon) return;
      facts.horizon = server([] { return ReadNextTransactionId(); });
      facts.horizon_command = GetCurrentCommandId(false);
    });
  }
  server([&] {
    ExecDropSingleTupleTableSlot(row);
    PopActiveSnapshot();
  });
  return blocker;
}

// Two writers that each have half of a ring in place wait for each other. That is no rare accident,
// so the server is asked to look for it soon, and the one that it stops is told to retry.
void wait_for_writer(TransactionId writer, const StoredTrigger& guard, Relation written) {
  constexpr int kDeadlockMs = 20;
  const Override sooner(DeadlockTimeout, std::min(DeadlockTimeout, kDeadlockMs));
  try {
    return server([&] { XactLockTableWait(writer, nullptr, nullptr, XLTW_None); });
  } catch (const ServerError&) {
    if (geterrcode() != ERRCODE_T_R_DEADLOCK_DETECTED) throw;
  }
  MemoryContextSwitchTo(CurTransactionContext);
  FlushErrorState();
  server([&] {
    ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
            errmsg_internal(
                R"(new row for relation "%s" would close a ring with a concurrent transaction)",
                get_rel_name(guard.table)),
            errhint("Retry the transaction."), errtableconstraint(written, guard.name));
  });
}

}  // namespace

HCCC_FUNCTION(hccc_guard) {
  const TriggerData& trigger = checked_trigger(fcinfo);
  if (TRIGGER_FIRED_BY_DELETE(trigger.tg_event)) return 0;
  GuardFacts& facts = facts_of(*fcinfo->flinfo, trigger);
  if (changes_nothing(trigger, facts)) return 0;
  while (const TransactionId blocker = check_event(fcinfo, trigger, facts)) {
    wait_for_writer(blocker, facts.guard, trigger.tg_relation);
  }
  return 0;
}

}  // namespace hccc::pg
