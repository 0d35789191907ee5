#include "postgres/guard/heap_finder.hpp"

extern "C" {
#include <access/itup.h>
#include <access/relscan.h>
#include <access/table.h>
#include <access/tableam.h>
#include <access/visibilitymap.h>
#include <access/xact.h>
#include <storage/bufmgr.h>
#include <storage/predicate.h>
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

bool stores_columns(Relation table, const RowShape& shape) {
  for (std::size_t place = 0; place < shape.columns().size(); ++place) {
    const AttrNumber number = get_attnum(RelationGetRelid(table), shape.name(place).c_str());
    if (number <= 0) return false;
    const char generated = TupleDescAttr(table->rd_att, number - 1)->attgenerated;
    if (generated != '\0' && generated != ATTRIBUTE_GENERATED_STORED) return false;
  }
  return table->rd_tableam == GetHeapamTableAmRoutine();
}

std::vector<AttrNumber> attributes_of(Relation table, const RowShape& shape) {
  std::vector<AttrNumber> attributes(shape.columns().size());
  server([&] {
    for (std::size_t place = 0; place < attributes.size(); ++place) {
      attributes[place] = get_attnum(RelationGetRelid(table), shape.name(place).c_str());
    }
  });
  return attributes;
}

HeapFinder::HeapFinder(const RowShape& shape, const Scope& scope, std::span<const Oid> tables,
                       Snapshot snapshot, Sight sight)
    : shape_(&shape),
      scope_(scope),
      snapshot_(snapshot),
      sight_(sight),
      row_(shape.columns().size()),
      row_memory_(server([] {
        return AllocSetContextCreate(CurrentMemoryContext, "hccc row", ALLOCSET_DEFAULT_SIZES);
      })) {
  server([&] {
    if (const auto& per = shape.per()) {
      per_equals_ = &lookup_type_cache(per->stored.type, TYPECACHE_EQ_OPR_FINFO)->eq_opr_finfo;
    }
    if (const auto& time = shape.time()) {
      time_order_ = &lookup_type_cache(time->stored.type, TYPECACHE_CMP_PROC_FINFO)->cmp_proc_finfo;
    }
  });
  for (const Oid id : tables) {
    Table& table = tables_.emplace_back();
    server([&] {
      table.relation = table_open(id, NoLock);
      table.slot = table_slot_create(table.relation, nullptr);
      table.versions = sight == Sight::kVisible ? snapshot : unpruned_versions(table.relation);
    });
    table.attributes = attributes_of(table.relation, shape);
    table.last_attribute = std::ranges::max(table.attributes);
    table.indexes = choose_indexes(table.relation, table.attributes, shape, scope);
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
    table.scans[side]->xs_want_itup = sight_ == Sight::kVisible && !choice.attributes.empty();
  }
  index_rescan(table.scans[side], choice.keys.data(), count, nullptr, 0);
  work_ += kLookUpWork;
}

bool HeapFinder::is_in_scope() const {
  if (const auto& per = shape_->per(); per && scope_.per) {
    if (row_.nulls[per->place] ||
        !DatumGetBool(FunctionCall2Coll(per_equals_, per->compared.collation,
                                        row_.values[per->place], *scope_.per))) {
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

// False if the row is out of scope.
bool HeapFinder::offer_row(const OnRow& on_row) {
  MemoryContext outer = MemoryContextSwitchTo(row_memory_);
  const bool is_given = is_in_scope();
  if (is_given) on_row(row_.view());
  MemoryContextSwitchTo(outer);
  if (!row_memory_->isReset) MemoryContextReset(row_memory_);
  return is_given;
}

void HeapFinder::offer_slot(const Table& table, const OnRow& on_row) {
  TupleTableSlot* slot = offered_ = table.slot;
  const bool is_visible =
      sight_ == Sight::kVisible || table_tuple_satisfies_snapshot(table.relation, slot, snapshot_);
  if (!is_visible) {
    const TransactionId writer = HeapTupleHeaderGetXmin(header_of(slot));
    if (sight_ != Sight::kWithPending || TransactionIdIsCurrentTransactionId(writer) ||
        !XidInMVCCSnapshot(writer, snapshot_)) {
      return;
    }
  }
  slot_getsomeattrs(slot, table.last_attribute);
  for (std::size_t place = 0; place < table.attributes.size(); ++place) {
    row_.values[place] = slot->tts_values[table.attributes[place] - 1];
    row_.nulls[place] = slot->tts_isnull[table.attributes[place] - 1];
  }
  if (offer_row(on_row) && !is_visible) gave_pending_row_ = true;
}

// False at the end of the look-up. Like an index-only scan, it spares the table's page if the index
// has the whole row and every snapshot sees all rows of that page.
bool HeapFinder::offer_next(Table& table, Side side, const OnRow& on_row) {
  IndexScanDesc scan = table.scans[side];
  if (!scan->xs_want_itup) {
    if (!index_getnext_slot(scan, ForwardScanDirection, table.slot)) return false;
    offer_slot(table, on_row);
    return true;
  }
  ItemPointer place = index_getnext_tid(scan, ForwardScanDirection);
  if (place == nullptr) return false;
  const BlockNumber page = ItemPointerGetBlockNumber(place);
  if (!VM_ALL_VISIBLE(table.relation, page, &table.visibility_page)) {
    if (index_fetch_heap(scan, table.slot)) offer_slot(table, on_row);
    return true;
  }
  PredicateLockPage(table.relation, page, snapshot_);
  const std::vector<AttrNumber>& attributes = table.indexes[side].attributes;
  for (std::size_t i = 0; i < attributes.size(); ++i) {
    row_.values[i] = index_getattr(scan->xs_itup, attributes[i], scan->xs_itupdesc, &row_.nulls[i]);
  }
  offer_row(on_row);
  return true;
}

bool HeapFinder::fetch(Side side, const OnRow& on_row) {
  Cursor& cursor = cursors_[side];
  return server([&] {
    for (int rows = 0; cursor.table < tables_.size();) {
      CHECK_FOR_INTERRUPTS();
      Table& table = tables_[cursor.table];
      if (cursor.is_scanning) {
        cursor.is_scanning = offer_next(table, side, on_row);
        if (!cursor.is_scanning) continue;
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
  for (const Table& table : tables_) {
    server([&] {
      TableScanDesc scan = table_beginscan(table.relation, table.versions, 0, nullptr);
      while (table_scan_getnextslot(scan, ForwardScanDirection, table.slot)) {
        CHECK_FOR_INTERRUPTS();
        offer_slot(table, on_row);
      }
      table_endscan(scan);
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
      if (table.visibility_page != InvalidBuffer) ReleaseBuffer(table.visibility_page);
      ExecDropSingleTupleTableSlot(table.slot);
      table_close(table.relation, NoLock);
    }
  });
  tables_.clear();
}

}  // namespace hccc::pg
