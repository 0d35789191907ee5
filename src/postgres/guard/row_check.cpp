#include "postgres/guard/row_check.hpp"

#include "postgres/guard/guard_rights.hpp"
#include "postgres/live/pool_rings.hpp"

extern "C" {
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {

RowCheck::RowCheck(FunctionCallInfo fcinfo, const StoredTrigger& guard, Relation written,
                   Snapshot writers_snapshot, bool advises)
    : written_(written),
      sight_{GetActiveSnapshot()},
      advises_(advises),
      setup_(fcinfo, guard, advises),
      watched_(watched_columns(written, setup_.shape)),
      family_(setup_.shape, RelationGetRelid(written), writers_snapshot),
      row_(setup_.shape.columns().size()) {}

TransactionId RowCheck::run(TupleTableSlot* row, TransactionId horizon, BulkCheck& bulk) {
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

std::optional<RowCheck::FoundRing> RowCheck::find_ring(HeapFinder& finder) {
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

std::optional<RowCheck::FoundRing> RowCheck::find_ring(Sight sight) {
  HeapFinder finder(setup_.shape, scope_, tables_, sight);
  std::optional<FoundRing> ring = find_ring(finder);
  finder.close();
  return ring;
}

// Where many open transactions would make it slow to tell, any ring that it has found will do.
std::optional<RowCheck::FoundRing> RowCheck::ring_that_can_come_about() {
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

void RowCheck::clear_waiting_rows(BulkCheck& bulk) {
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

void RowCheck::refuse(const std::string& detail) const {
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

}  // namespace hccc::pg
