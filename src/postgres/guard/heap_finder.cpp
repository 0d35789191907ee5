#include "postgres/guard/heap_finder.hpp"

#include "postgres/guard/placement.hpp"

extern "C" {
#include <access/detoast.h>
#include <access/relscan.h>
#include <access/table.h>
#include <access/tableam.h>
#include <access/xact.h>
#include <storage/bufmgr.h>
#include <utils/rel.h>
#include <utils/snapmgr.h>
#include <utils/typcache.h>
}

namespace hccc::pg {
namespace {

// Every version of a row that some snapshot may yet see.
Snapshot unpruned_versions(Relation table) {
  auto* versions = static_cast<Snapshot>(palloc0(sizeof(SnapshotData)));
  InitNonVacuumableSnapshot(*versions, GlobalVisTestFor(table));
  return versions;
}

HeapTupleHeader header_of(TupleTableSlot* slot) {
  return ExecFetchSlotHeapTuple(slot, false, nullptr)->t_data;
}

}  // namespace

RowPlace RowPlace::of(const TupleTableSlot* slot) {
  return {slot->tts_tableOid, ItemPointerGetBlockNumber(&slot->tts_tid),
          ItemPointerGetOffsetNumber(&slot->tts_tid)};
}

std::vector<AttrNumber> watched_columns(Relation table, const RowShape& shape) {
  require_heap(table);
  std::vector<AttrNumber> attributes;
  const auto add = [&](const std::string& name) {
    const AttrNumber number =
        server([&] { return get_attnum(RelationGetRelid(table), name.c_str()); });
    if (!is_stored(table->rd_att, number)) throw unwatchable(RelationGetRelid(table));
    attributes.push_back(number);
  };
  for (std::size_t place = 0; place < shape.columns().size(); ++place) add(shape.name(place));
  for (const std::string& name : shape.source().restriction().columns) add(name);
  return attributes;
}

HeapFinder::HeapFinder(const RowShape& shape, const Scope& scope, std::span<const Oid> tables,
                       Sight sight)
    : shape_(&shape),
      scope_(scope),
      sight_(sight),
      row_(shape.columns().size()),
      row_memory_(server([] {
        return AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
      })) {
  const auto entry = [](const KeyColumn& key, int wanted) {
    return server([&] { return lookup_type_cache(key.stored.type, wanted); });
  };
  for (const KeyColumn& per : shape.per()) {
    per_equals_.push_back(&entry(per, TYPECACHE_EQ_OPR_FINFO)->eq_opr_finfo);
  }
  if (const auto& time = shape.time()) {
    time_order_ = &entry(*time, TYPECACHE_CMP_PROC_FINFO)->cmp_proc_finfo;
  }
  for (const Oid id : tables) {
    Table& table = tables_.emplace_back();
    table.relation = server([&] { return table_open(id, NoLock); });
    table.attributes = watched_columns(table.relation, shape);
    table.last_attribute = std::ranges::max(table.attributes);
    table.test = RowTest(shape.source().restriction(), table.relation->rd_att);
    server([&] {
      table.slot = table_slot_create(table.relation, nullptr);
      table.versions = unpruned_versions(table.relation);
    });
    table.indexes =
        choose_indexes(table.relation, std::span(table.attributes).first(shape.columns().size()),
                       shape, scope, table.test);
  }
}

// An empty parent of inheritance children needs no index.
bool HeapFinder::has_index(Side side) {
  return std::ranges::all_of(tables_, [&](const Table& table) {
    return table.indexes[side].index != nullptr ||
           (tables_.size() > 1 &&
            server([&] { return RelationGetNumberOfBlocks(table.relation); }) == 0);
  });
}

void HeapFinder::begin(Side side, std::span<const Datum> parts) {
  cursors_[side] = {parts};
}

void HeapFinder::look_up(Table& table, Side side, const Datum* id) {
  IndexChoice& choice = table.indexes[side];
  const int count = static_cast<int>(choice.keys.size());
  for (int i = 0; i < count; ++i) {
    if (choice.parts[i] >= 0) choice.keys[i].sk_argument = id[choice.parts[i]];
  }
  if (table.scans[side] == nullptr) {
#if PG_VERSION_NUM >= 180000
    table.scans[side] =
        index_beginscan(table.relation, choice.index, table.versions, nullptr, count, 0);
#else
    table.scans[side] = index_beginscan(table.relation, choice.index, table.versions, count, 0);
#endif
  }
  index_rescan(table.scans[side], choice.keys.data(), count, nullptr, 0);
  work_ += kLookUpWork;
}

bool HeapFinder::is_in_scope() const {
  for (std::size_t i = 0; i < scope_.per.size(); ++i) {
    const KeyColumn& per = shape_->per()[i];
    if (row_.nulls[per.place] ||
        !DatumGetBool(FunctionCall2Coll(per_equals_[i], per.compared.collation,
                                        row_.values[per.place], scope_.per[i]))) {
      return false;
    }
  }
  const auto& time = shape_->time();
  if (!time || !scope_.times) return true;
  const auto against = [&](Datum limit) {
    return DatumGetInt32(FunctionCall2(time_order_, row_.values[time->place], limit));
  };
  return !row_.nulls[time->place] && against((*scope_.times)[0]) >= 0 &&
         against((*scope_.times)[1]) <= 0;
}

// False if the slot's row is no edge in scope. Once a pending row is rolled back, a vacuum may
// remove its toasted values at any time, so they are fetched now.
bool HeapFinder::take_values(const Table& table, bool is_pending) {
  TupleTableSlot* slot = table.slot;
  slot_getsomeattrs(slot, table.last_attribute);
  if (!table.test.admits(slot)) return false;
  for (std::size_t place = 0; place < shape_->columns().size(); ++place) {
    const int column = table.attributes[place] - 1;
    Datum& value = row_.values[place] = slot->tts_values[column];
    row_.nulls[place] = slot->tts_isnull[column];
    if (is_pending && !row_.nulls[place] &&
        TupleDescAttr(slot->tts_tupleDescriptor, column)->attlen == -1) {
      auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(value));
      if (VARATT_IS_EXTERNAL(stored)) value = PointerGetDatum(detoast_external_attr(stored));
    }
  }
  return is_in_scope();
}

// For the writer of a row that the snapshot lacks.
bool HeapFinder::counts_as_pending(TransactionId writer) const {
  return sight_.has_pending && !TransactionIdIsCurrentTransactionId(writer) &&
         XidInMVCCSnapshot(writer, sight_.snapshot) &&
         (sight_.horizon == InvalidTransactionId || TransactionIdPrecedes(writer, sight_.horizon));
}

void HeapFinder::offer_slot(const Table& table, const OnRow& on_row) {
  TupleTableSlot* slot = offered_ = table.slot;
  TransactionId pending_writer = InvalidTransactionId;
  if (!table_tuple_satisfies_snapshot(table.relation, slot, sight_.snapshot)) {
    pending_writer = HeapTupleHeaderGetXmin(header_of(slot));
    if (!counts_as_pending(pending_writer)) return;
  }
  const bool is_pending = pending_writer != InvalidTransactionId;
  const auto remover = [&] {
    return follow_versions(table.relation, slot, [&](TupleTableSlot* later) {
      return have_same_values(slot, later, table.attributes);
    });
  };
  MemoryContext outer = MemoryContextSwitchTo(row_memory_);
  // An outcome looks at the row's later versions.
  is_at_pending_version_ = is_pending || sight_.outcome != nullptr;
  const bool is_given =
      take_values(table, is_pending) &&
      (sight_.outcome == nullptr || sight_.outcome->admits(pending_writer, remover()));
  is_at_pending_version_ = false;
  if (is_given) on_row({row_.values, row_.nulls, pending_writer});
  MemoryContextSwitchTo(outer);
  if (!row_memory_->isReset) MemoryContextReset(row_memory_);
}

// Like server(). The server takes it for damage if a toasted value goes while it is being read.
template <class Body>
auto HeapFinder::reading(Body body) {
  try {
    return server(body);
  } catch (const ServerError&) {
    if (!is_at_pending_version_) throw;
    rethrow_replacing({ERRCODE_DATA_CORRUPTED},
                      Error("40001", "a concurrent row was rolled back while the guard read it",
                            "Retry the transaction."));
  }
}

bool HeapFinder::fetch(Side side, const OnRow& on_row) {
  Cursor& cursor = cursors_[side];
  return reading([&] {
    for (int rows = 0; cursor.table < tables_.size();) {
      CHECK_FOR_INTERRUPTS();
      Table& table = tables_[cursor.table];
      if (cursor.is_scanning) {
        cursor.is_scanning =
            index_getnext_slot(table.scans[side], ForwardScanDirection, table.slot);
        if (!cursor.is_scanning) continue;
        offer_slot(table, on_row);
        work_ += kFetchWork;
        if (++rows == kRowsAtOnce) return true;
      } else if (cursor.next_part < cursor.parts.size() && table.indexes[side].index != nullptr) {
        look_up(table, side, &cursor.parts[cursor.next_part]);
        cursor.next_part += shape_->id(side).size();
        cursor.is_scanning = true;
      } else {
        cursor = {cursor.parts, cursor.table + 1};
      }
    }
    return false;
  });
}

void HeapFinder::fetch_all(const OnRow& on_row) {
  for (Table& table : tables_) {
    reading([&] {
      if (table.whole_scan == nullptr) {
        table.whole_scan = table_beginscan(table.relation, table.versions, 0, nullptr);
      } else {
        table_rescan(table.whole_scan, nullptr);
      }
      while (table_scan_getnextslot(table.whole_scan, ForwardScanDirection, table.slot)) {
        CHECK_FOR_INTERRUPTS();
        offer_slot(table, on_row);
      }
    });
  }
}

// COPY FREEZE leaves the writer in the raw field only.
std::optional<RowPlace> HeapFinder::own_place() const {
  if (!TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetRawXmin(header_of(offered_))))
    return std::nullopt;
  return RowPlace::of(offered_);
}

std::uint64_t HeapFinder::estimate_rows() {
  std::uint64_t rows = 0;
  for (const Table& table : tables_) rows += estimate_stored_rows(table.relation);
  return rows;
}

void HeapFinder::close() {
  server([&] {
    for (const Table& table : tables_) {
      for (const Side side : {kAhead, kBack}) {
        if (table.scans[side] != nullptr) index_endscan(table.scans[side]);
        if (table.indexes[side].index != nullptr) index_close(table.indexes[side].index, NoLock);
      }
      if (table.whole_scan != nullptr) table_endscan(table.whole_scan);
      ExecDropSingleTupleTableSlot(table.slot);
      table_close(table.relation, NoLock);
    }
  });
  tables_.clear();
}

}  // namespace hccc::pg
