// hccc_guard.
//
// It takes no lock of its own. Like an exclusion constraint, it looks only once its row is in the
// table and its indexes, and it sees the rows that others have not committed yet. Of the checks for
// the rows of a ring, the last to start therefore sees them all, at any isolation level.
//
// "All" is what a new snapshot shows, and every version that was written too late for it. A row
// that is updated during the search is thus seen at least once. A ring within the snapshot is a
// violation. One that needs a later row may never come about, and is a serialization failure.
#include "base/names.hpp"
#include "postgres/guard/bulk_check.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/live/closing_ring.hpp"

extern "C" {
#include <access/tableam.h>
#include <access/xact.h>
#include <utils/datum.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// What the rows of one statement share, in the memory of the trigger's function.
struct GuardFacts {
  Oid table;
  // Of the columns in use. Empty until the first row has been checked.
  std::span<AttrNumber> attributes;
};

GuardFacts& facts_of(FmgrInfo& function, const TriggerData& trigger) {
  if (function.fn_extra == nullptr) {
    const Oid table = guarded_table(trigger);
    void* memory = server([&] { return MemoryContextAlloc(function.fn_mcxt, sizeof(GuardFacts)); });
    function.fn_extra = new (memory) GuardFacts{table, {}};
  }
  return *static_cast<GuardFacts*>(function.fn_extra);
}

bool changes_nothing(const TriggerData& trigger, std::span<const AttrNumber> attributes) {
  if (!TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) || attributes.empty()) return false;
  return server([&] {
    return std::ranges::all_of(attributes, [&](AttrNumber number) {
      bool was_null = false;
      bool is_null = false;
      const Datum before = slot_getattr(trigger.tg_trigslot, number, &was_null);
      const Datum now = slot_getattr(trigger.tg_newslot, number, &is_null);
      const FormData_pg_attribute* column = TupleDescAttr(trigger.tg_relation->rd_att, number - 1);
      if (was_null || is_null) return was_null == is_null;
      return datum_image_eq(before, now, column->attbyval, column->attlen);
    });
  });
}

// The row may have changed since its event, perhaps in a way that fires no trigger. False if it is
// gone. One that has moved to another partition has a new event there.
bool fetch_latest_version(const TriggerData& trigger, Snapshot snapshot, TupleTableSlot* row) {
  const bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger.tg_event);
  ItemPointerData place = (is_update ? trigger.tg_newslot : trigger.tg_trigslot)->tts_tid;
  if (table_tuple_fetch_row_version(trigger.tg_relation, &place, snapshot, row)) return true;
  TableScanDesc scan = table_beginscan_tid(trigger.tg_relation, snapshot);
  table_tuple_get_latest_tid(scan, &place);
  table_endscan(scan);
  return table_tuple_fetch_row_version(trigger.tg_relation, &place, snapshot, row);
}

std::string ring_detail(std::span<const RowNumber> ring, const RowPool& pool) {
  constexpr std::size_t kMostShown = 20;
  std::vector<std::string> columns;
  for (const Side side : {kAhead, kBack}) {
    for (const KeyColumn& part : pool.shape().id(side))
      columns.push_back(pool.shape().name(part.place));
  }
  if (!may_read_all_rows(pool.shape().source().relation(), columns)) {
    return "The ring is not shown, since you may not read every row's source and target.";
  }
  const auto id = [&](std::size_t i) { return pool.ids().space().text(pool.edge(ring[i]).source); };
  std::string path;
  for (std::size_t i = 0; i < std::min(ring.size(), kMostShown); ++i) path += id(i) + " -> ";
  if (ring.size() > kMostShown)
    path += "(" + std::to_string(ring.size() - kMostShown) + " more) -> ";
  return "The ring is " + path + id(0) + ".";
}

// One row's check.
class GuardedRow {
 public:
  GuardedRow(FunctionCallInfo fcinfo, const TriggerData& trigger, Oid table, Snapshot snapshot,
             bool advises)
      : trigger_(&trigger),
        function_(fcinfo->flinfo->fn_oid),
        snapshot_(snapshot),
        advises_(advises),
        call_(fcinfo, kCloses),
        table_(open_guarded_table(table, guard_argument(trigger), advises, call_)),
        shape_(*table_, call_.inquiry.options),
        tables_(tables_with_rows(table, shape_)),
        row_(shape_.columns().size()) {}

  const RowShape& shape() const { return shape_; }

  void check(TupleTableSlot* row, std::span<const AttrNumber> attributes, BulkCheck& bulk) {
    server([&] {
      for (std::size_t place = 0; place < attributes.size(); ++place) {
        row_.values[place] = slot_getattr(row, attributes[place], &row_.nulls[place]);
      }
    });
    const std::optional<Scope> scope = scope_of(row_.view(), shape_, table_->ledger().rule());
    if (!scope) return;
    ignored_ =
        owners_tracked_vertices(call_.inquiry.options, shape_.source().relation(), function_);

    HeapFinder finder(shape_, *scope, tables_, snapshot_, Sight::kWithPending);
    if (advises_ && !finder.has_index(kAhead) && !finder.has_index(kBack)) {
      advise_indexes(shape_, call_.context);
    }
    if (std::optional<std::string> ring = find_ring(finder)) {
      if (finder.gave_pending_row()) {
        HeapFinder settled(shape_, *scope, tables_, snapshot_, Sight::kSettled);
        ring = find_ring(settled);
      }
      refuse(ring);
    }
    const bool is_due = bulk.is_due_after(milliseconds_since(call_.inquiry.start), finder);
    finder.close();
    if (!is_due) return;
    HeapFinder whole(shape_, {}, tables_, snapshot_, Sight::kWithPending);
    bulk.run(whole, *table_, shape_, call_);
    whole.close();
  }

 private:
  std::optional<std::string> find_ring(HeapFinder& finder) {
    RowPool pool(*table_, shape_, call_.context);
    const Vector<RowNumber> ring = closing_ring(row_.view(), ignored_, finder, pool, call_);
    return ring.empty() ? std::nullopt : std::optional(ring_detail(ring, pool));
  }

  // Without a ring, the row closes one only with pending rows.
  void refuse(const std::optional<std::string>& ring) const {
    server([&] {
      const char* guard = trigger_->tg_trigger->tgname;
      const char* table = get_rel_name(shape_.source().relation());
      if (ring) {
        ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
                errmsg_internal(R"(new row for relation "%s" closes a ring, which "%s" forbids)",
                                table, guard),
                errdetail_internal("%s", ring->c_str()),
                errhint("Change this row, or first remove another row of the ring."),
                errtableconstraint(trigger_->tg_relation, guard));
      }
      ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
              errmsg_internal(
                  R"(new row for relation "%s" would close a ring with a concurrent transaction)",
                  table),
              errhint("Retry the transaction."), errtableconstraint(trigger_->tg_relation, guard));
    });
  }

  const TriggerData* trigger_;
  Oid function_;
  Snapshot snapshot_;
  bool advises_;
  Call call_;
  std::unique_ptr<EdgeTable> table_;
  RowShape shape_;
  std::vector<Oid> tables_;
  RowBuffer row_;
  StringList ignored_;
};

}  // namespace

HCCC_FUNCTION(hccc_guard) {
  const TriggerData& trigger = checked_trigger(fcinfo);
  if (TRIGGER_FIRED_BY_DELETE(trigger.tg_event)) return 0;
  Relation written = trigger.tg_relation;
  if (written->rd_tableam != GetHeapamTableAmRoutine()) refuse_table(written);
  GuardFacts& facts = facts_of(*fcinfo->flinfo, trigger);
  if (changes_nothing(trigger, facts.attributes)) return 0;

  TupleTableSlot* row = nullptr;
  const bool is_there = server([&] {
    CommandCounterIncrement();
    PushActiveSnapshot(GetLatestSnapshot());
    row = table_slot_create(written, nullptr);
    return fetch_latest_version(trigger, GetActiveSnapshot(), row);
  });
  BulkCheck& bulk = BulkCheck::of(facts.table, guard_argument(trigger));
  if (is_there && !bulk.has_cleared(row)) {
    GuardedRow guarded(fcinfo, trigger, facts.table, GetActiveSnapshot(), bulk.may_advise());
    if (facts.attributes.empty()) {
      const std::vector<AttrNumber> used = attributes_of(written, guarded.shape());
      auto* kept = static_cast<AttrNumber*>(server([&] {
        return MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, std::span(used).size_bytes());
      }));
      facts.attributes = {kept, std::ranges::copy(used, kept).out};
    }
    if (!changes_nothing(trigger, facts.attributes)) guarded.check(row, facts.attributes, bulk);
  }
  server([&] {
    ExecDropSingleTupleTableSlot(row);
    PopActiveSnapshot();
  });
  return 0;
}

}  // namespace hccc::pg
