// hccc_guard: which events need a check. README.md says why the checks keep rings out.
#include "postgres/guard/row_check.hpp"
#include "postgres/guard/row_versions.hpp"

extern "C" {
#include <access/tableam.h>
#include <access/xact.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// What the rows of one statement share, in the memory of the trigger's function.
struct GuardFacts {
  Oid table;
  // All that decides which rows the guard accepts.
  const char* definition;
  // An update that leaves these columns alone needs no check. Empty until the first row has come
  // that far, or if every update needs one.
  std::span<AttrNumber> watched;
};

GuardFacts& facts_of(FmgrInfo& function, const TriggerData& trigger) {
  if (function.fn_extra == nullptr) {
    const StoredTrigger original = original_trigger(trigger);
    function.fn_extra = server([&] {
      MemoryContext outer = MemoryContextSwitchTo(function.fn_mcxt);
      const char* definition = psprintf("%s %s", original.argument, original.when);
      auto* facts = new (palloc(sizeof(GuardFacts))) GuardFacts{original.table, definition, {}};
      MemoryContextSwitchTo(outer);
      return facts;
    });
  }
  return *static_cast<GuardFacts*>(function.fn_extra);
}

std::span<AttrNumber> kept_in(MemoryContext memory, std::span<const AttrNumber> watched) {
  auto* kept = static_cast<AttrNumber*>(
      server([&] { return MemoryContextAlloc(memory, watched.size_bytes()); }));
  return {kept, std::ranges::copy(watched, kept).out};
}

bool changes_nothing(const TriggerData& trigger, std::span<const AttrNumber> watched) {
  if (!TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) || watched.empty()) return false;
  return server([&] { return have_same_values(trigger.tg_trigslot, trigger.tg_newslot, watched); });
}

}  // namespace

HCCC_FUNCTION(hccc_guard) {
  const TriggerData& trigger = checked_trigger(fcinfo);
  if (TRIGGER_FIRED_BY_DELETE(trigger.tg_event)) return 0;
  Relation written = trigger.tg_relation;
  if (written->rd_tableam != GetHeapamTableAmRoutine()) refuse_table(written);
  GuardFacts& facts = facts_of(*fcinfo->flinfo, trigger);
  if (changes_nothing(trigger, facts.watched)) return 0;

  Snapshot writers_snapshot = nullptr;
  TupleTableSlot* row = nullptr;
  // The row may have changed since its event, perhaps in a way that fires no trigger. One that has
  // moved to another partition has a new event there.
  const bool is_there = server([&] {
    CommandCounterIncrement();
    Snapshot outer = ActiveSnapshotSet() ? GetActiveSnapshot() : nullptr;
    PushActiveSnapshot(GetLatestSnapshot());
    writers_snapshot = outer != nullptr ? outer : GetActiveSnapshot();
    row = table_slot_create(written, nullptr);
    const bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger.tg_event);
    const TupleTableSlot* event = is_update ? trigger.tg_newslot : trigger.tg_trigslot;
    return fetch_latest_version(written, event->tts_tid, GetActiveSnapshot(), row);
  });
  BulkCheck& bulk = BulkCheck::of(facts.table, facts.definition);
  if (is_there && !bulk.has_cleared(row)) {
    with_guard_settings([&] {
      RowCheck check(fcinfo, trigger, facts.table, writers_snapshot, bulk.may_advise());
      if (facts.watched.empty() && check.trusts_earlier_checks()) {
        facts.watched = kept_in(fcinfo->flinfo->fn_mcxt, check.watched());
      }
      if (!changes_nothing(trigger, facts.watched)) check.run(row, bulk);
    });
  }
  server([&] {
    ExecDropSingleTupleTableSlot(row);
    PopActiveSnapshot();
  });
  return 0;
}

}  // namespace hccc::pg
