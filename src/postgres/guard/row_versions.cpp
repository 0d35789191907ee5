#include <algorithm>

#include "postgres/guard/row_versions.hpp"

extern "C" {
#include <access/heapam.h>
#include <access/subtrans.h>
#include <access/tableam.h>
#include <access/transam.h>
#include <storage/bufmgr.h>
#include <storage/procarray.h>
#include <utils/datum.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

struct VersionLinks {
  TransactionId inserter;
  // Invalid if there is none, or it has aborted.
  TransactionId replacer;
  // Invalid if the version is deleted, or moved to another partition.
  ItemPointerData next;
};

// Another writer may be changing the header.
VersionLinks links_of(TupleTableSlot* version) {
  const auto* slot = reinterpret_cast<BufferHeapTupleTableSlot*>(version);
  HeapTupleHeader header = slot->base.tuple->t_data;
  LockBuffer(slot->buffer, BUFFER_LOCK_SHARE);
  VersionLinks links{HeapTupleHeaderGetXmin(header), InvalidTransactionId, header->t_ctid};
  if (!HeapTupleHeaderIsOnlyLocked(header)) links.replacer = HeapTupleHeaderGetUpdateXid(header);
  LockBuffer(slot->buffer, BUFFER_LOCK_UNLOCK);
  if (links.replacer == InvalidTransactionId ||
      (!TransactionIdIsInProgress(links.replacer) && !TransactionIdDidCommit(links.replacer))) {
    links.replacer = InvalidTransactionId;
  } else if (ItemPointerIndicatesMovedPartitions(&links.next) ||
             ItemPointerEquals(&links.next, &version->tts_tid)) {
    ItemPointerSetInvalid(&links.next);
  }
  return links;
}

}  // namespace

bool is_stored(TupleDesc type, AttrNumber number) {
  if (number <= 0) return false;
  const char generated = TupleDescAttr(type, number - 1)->attgenerated;
  return generated == '\0' || generated == ATTRIBUTE_GENERATED_STORED;
}

bool have_same_values(TupleTableSlot* a, TupleTableSlot* b,
                      std::span<const AttrNumber> attributes) {
  return std::ranges::all_of(attributes, [&](AttrNumber number) {
    bool a_is_null = false;
    bool b_is_null = false;
    const Datum in_a = slot_getattr(a, number, &a_is_null);
    const Datum in_b = slot_getattr(b, number, &b_is_null);
    const FormData_pg_attribute* column = TupleDescAttr(a->tts_tupleDescriptor, number - 1);
    if (a_is_null || b_is_null) return a_is_null == b_is_null;
    return datum_image_eq(in_a, in_b, column->attbyval, column->attlen);
  });
}

bool fetch_latest_version(Relation table, ItemPointerData place, Snapshot snapshot,
                          TupleTableSlot* row) {
  if (table_tuple_fetch_row_version(table, &place, snapshot, row)) return true;
  TableScanDesc scan = table_beginscan_tid(table, snapshot);
  table_tuple_get_latest_tid(scan, &place);
  table_endscan(scan);
  return table_tuple_fetch_row_version(table, &place, snapshot, row);
}

CommandId writing_command(TupleTableSlot* row) {
  HeapTupleHeader header = ExecFetchSlotHeapTuple(row, false, nullptr)->t_data;
  return (header->t_infomask & HEAP_COMBOCID) != 0 ? HeapTupleHeaderGetCmin(header)
                                                   : HeapTupleHeaderGetRawCommandId(header);
}

TransactionId follow_versions(Relation table, TupleTableSlot* row,
                              bool (*goes_on)(TupleTableSlot*, void*), void* state) {
  VersionLinks links = links_of(row);
  if (links.replacer == InvalidTransactionId) return InvalidTransactionId;
  TupleTableSlot* later = table_slot_create(table, nullptr);
  while (links.replacer != InvalidTransactionId && ItemPointerIsValid(&links.next)) {
    CHECK_FOR_INTERRUPTS();
    // The replacer may abort at any time, and another row then take the place.
    const bool is_there = table_tuple_fetch_row_version(table, &links.next, SnapshotAny, later);
    const VersionLinks onward = is_there ? links_of(later) : VersionLinks{};
    if (onward.inserter == links.replacer && !goes_on(later, state)) break;
    links = onward.inserter == links.replacer ? onward : VersionLinks{};
  }
  ExecDropSingleTupleTableSlot(later);
  return links.replacer;
}

// Within one top transaction, no rollback undoes an xid and spares a later one.
bool Outcome::admits(TransactionId inserter, TransactionId remover) {
  if (aborted_.contains(inserter)) return false;
  const auto top_of = [](TransactionId id) {
    return id == InvalidTransactionId ? id : SubTransGetTopmostTransaction(id);
  };
  const TransactionId inserting_top = top_of(inserter);
  const TransactionId removing_top = top_of(remover);
  if (remover != InvalidTransactionId) {
    const auto commits_removal = [&](std::pair<TransactionId, TransactionId> writer) {
      return writer.second == removing_top && TransactionIdPrecedesOrEquals(remover, writer.first);
    };
    if (commits_removal({inserter, inserting_top}) ||
        std::ranges::any_of(committed_, commits_removal))
      return false;
    TransactionId& earliest = seen_removers_.emplace(removing_top, remover).first->second;
    if (TransactionIdPrecedes(remover, earliest)) earliest = remover;
  }
  if (inserter != InvalidTransactionId) seen_inserters_.emplace(inserter, inserting_top);
  return true;
}

std::optional<std::array<Outcome, 2>> Outcome::split() const {
  for (const auto& [inserter, top] : seen_inserters_) {
    const auto remover = seen_removers_.find(top);
    if (remover == seen_removers_.end() || TransactionIdFollows(remover->second, inserter))
      continue;
    std::array<Outcome, 2> halves;
    for (Outcome& half : halves) {
      half.committed_ = committed_;
      half.aborted_ = aborted_;
    }
    halves[0].committed_.emplace(inserter, top);
    halves[1].aborted_.insert(inserter);
    return halves;
  }
  return std::nullopt;
}

}  // namespace hccc::pg
