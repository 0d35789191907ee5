#include "postgres/guard/row_check.hpp"

#include "postgres/guard/guard_rights.hpp"
#include "postgres/live/closing_ring.hpp"
#include "postgres/live/tracked_vertices.hpp"

extern "C" {
#include <utils/rel.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// A ring tells that its rows obey the rule and the restriction, so their columns count too.
std::string ring_detail(std::span<const RowNumber> ring, const RowPool& pool) {
  constexpr std::size_t kMostShown = 20;
  const RowShape& shape = pool.shape();
  std::vector<std::string> columns = shape.source().restriction().columns;
  for (std::size_t place = 0; place < shape.columns().size(); ++place) {
    if (shape.decides(place)) columns.push_back(shape.name(place));
  }
  if (!may_read_all_rows(shape.source().relation(), columns)) {
    return "The ring is not shown, since you may not read all that the guard does.";
  }
  const auto id = [&](std::size_t i) { return pool.ids().space().text(pool.edge(ring[i]).source); };
  std::string path;
  for (std::size_t i = 0; i < std::min(ring.size(), kMostShown); ++i) path += id(i) + " -> ";
  if (ring.size() > kMostShown)
    path += "(" + std::to_string(ring.size() - kMostShown) + " more) -> ";
  return "The ring is " + path + id(0) + ".";
}

}  // namespace

RowCheck::RowCheck(FunctionCallInfo fcinfo, const TriggerData& trigger, Oid table,
                   Snapshot writers_snapshot, bool advises)
    : trigger_(&trigger),
      snapshot_(GetActiveSnapshot()),
      advises_(advises),
      call_(fcinfo, kCloses),
      table_(open_guarded_table(trigger, table, advises, call_)),
      when_(when_clause_of(trigger)),
      shape_(*table_, call_.inquiry.options),
      family_(shape_, RelationGetRelid(trigger.tg_relation), writers_snapshot),
      row_(shape_.columns().size()) {
  table_->restrict_to(when_.restriction);
  watched_ = watched_columns(trigger.tg_relation, shape_);
}

void RowCheck::run(TupleTableSlot* row, BulkCheck& bulk) {
  const RowTest test(shape_.source().restriction(), row->tts_tupleDescriptor);
  const bool is_edge = server([&] {
    for (std::size_t place = 0; place < shape_.columns().size(); ++place) {
      row_.values[place] = slot_getattr(row, watched_[place], &row_.nulls[place]);
    }
    return test.admits(row);
  });
  std::optional<Scope> scope = scope_of(row_.view(), shape_, table_->ledger().rule());
  if (!is_edge || !scope) return;
  scope_ = std::move(*scope);
  tables_ = family_.with_rows_for(scope_.per);
  // As the table's owner, since a writer's own cover would hide one of the same name.
  const Oid table = shape_.source().relation();
  ignored_ = tracked_vertices(call_.inquiry.options,
                              {trigger_->tg_trigger->tgfoid, owner_of(table), table});

  HeapFinder finder(shape_, scope_, tables_, snapshot_, Sight::kWithPending);
  if (advises_ && !finder.has_index(kAhead) && !finder.has_index(kBack)) {
    advise_indexes(shape_, call_.context);
  }
  if (std::optional<std::string> ring = find_ring(finder)) {
    if (finder.gave_pending_row()) ring = find_ring(Sight::kSnapshot);
    if (ring || ring_can_come_about()) refuse(ring);
  }
  const bool is_due = bulk.is_due_after(milliseconds_since(call_.inquiry.start), tables_, finder);
  finder.close();
  if (is_due) clear_waiting_rows(bulk);
}

std::optional<std::string> RowCheck::find_ring(HeapFinder& finder) {
  RowPool pool(*table_, shape_, call_.context);
  const Vector<RowNumber> ring = closing_ring(row_.view(), ignored_, finder, pool, call_);
  std::optional<std::string> detail;
  if (!ring.empty()) detail = ring_detail(ring, pool);
  pool.clear();
  return detail;
}

std::optional<std::string> RowCheck::find_ring(Sight sight, Outcome* outcome) {
  HeapFinder finder(shape_, scope_, tables_, snapshot_, sight, outcome);
  std::optional<std::string> detail = find_ring(finder);
  finder.close();
  return detail;
}

// Says yes where many open transactions would make it slow to tell.
bool RowCheck::ring_can_come_about() {
  constexpr int kMostSearches = 64;
  std::vector<Outcome> open(1);
  for (int searches = 0; searches < kMostSearches && !open.empty(); ++searches) {
    Outcome outcome = std::move(open.back());
    open.pop_back();
    if (!find_ring(Sight::kWithPending, &outcome)) continue;
    const std::optional<std::array<Outcome, 2>> halves = outcome.split();
    if (!halves) return true;
    open.insert(open.end(), halves->begin(), halves->end());
  }
  return !open.empty();
}

void RowCheck::clear_waiting_rows(BulkCheck& bulk) {
  // These tables may also hold some of the rows of another value of `per`.
  const auto sees_all_for = [&](RowView row) {
    if (!family_.has_pruned()) return true;
    const std::optional<Scope> scope = scope_of(row, shape_, {});
    return scope && std::ranges::includes(tables_, family_.with_rows_for(scope->per));
  };
  HeapFinder whole(shape_, {}, tables_, snapshot_, Sight::kWithPending);
  RowPool pool(*table_, shape_, call_.context);
  bulk.run(tables_, whole, pool, sees_all_for, call_);
  whole.close();
}

// Without a ring, the row closes one only with pending rows.
void RowCheck::refuse(const std::optional<std::string>& ring) const {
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
    ereport(
        ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
        errmsg_internal(
            R"(new row for relation "%s" would close a ring with a concurrent transaction)", table),
        errhint("Retry the transaction."), errtableconstraint(trigger_->tg_relation, guard));
  });
}

}  // namespace hccc::pg
