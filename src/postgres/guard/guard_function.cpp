// hccc_guard: which events need a check, and the wait for other writers. README.md says why the
// checks keep rings out.
#include "base/override.hpp"
#include "postgres/guard/new_guard.hpp"
#include "postgres/guard/placement.hpp"
#include "postgres/guard/row_check.hpp"
#include "postgres/guard/row_versions.hpp"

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
