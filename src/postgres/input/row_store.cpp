#include <algorithm>

#include "postgres/input/row_store.hpp"

namespace hccc::pg {

RowStore::RowStore(TupleDesc shape, Tuplestorestate* result, bool has_repeats)
    : shape_(shape),
      result_(result),
      values_(shape->natts),
      nulls_(std::make_unique<bool[]>(shape->natts)) {
  for (int i = 0; i < shape->natts; ++i) {
    nulls_[i] = true;
    if (!TupleDescAttr(shape, i)->attisdropped) places_.push_back(i);
  }
  if (has_repeats) {
    no_columns_ = server([] { return CreateTemplateTupleDesc(0); });
    pending_ = server([&] { return MakeSingleTupleTableSlot(shape, &TTSOpsMinimalTuple); });
  }
  begin_part();
}

void RowStore::begin_part() {
  Tuplestorestate* store = server([&] {
    MemoryContext outer = MemoryContextSwitchTo(memory_);
    Tuplestorestate* begun = tuplestore_begin_heap(false, false, work_mem);
    MemoryContextSwitchTo(outer);
    return begun;
  });
  parts_.push_back({store, parts_.empty() ? first_ : parts_.back().end});
}

void RowStore::keep(const Datum* values, const bool* nulls) {
  for (std::size_t i = 0; i < places_.size(); ++i) {
    values_[places_[i]] = values[i];
    nulls_[places_[i]] = nulls[i];
  }
  server([&] { tuplestore_putvalues(parts_.back().store, shape_, values_.data(), nulls_.get()); });
  ++parts_.back().end;
}

void RowStore::repeat() {
  server([&] {
    tuplestore_putvalues(parts_.back().store, no_columns_, values_.data(), nulls_.get());
  });
  ++parts_.back().end;
}

void RowStore::thin_out(const Ledger& kept, std::uint64_t settled) {
  for (; kept_seen_ < kept.size(); ++kept_seen_) chosen_.push_back(kept.origin(kept_seen_));
  if (!std::ranges::is_sorted(chosen_)) {
    std::ranges::sort(chosen_, [](std::uint64_t a, std::uint64_t b) {
      service_interrupts();
      return a < b;
    });
  }
  end_parts_before(settled);
  begin_part();
}

void RowStore::clear() {
  chosen_.clear();
  end_parts_before(UINT64_MAX);
  server([&] { tuplestore_clear(result_); });
  first_ = kept_seen_ = 0;
  begin_part();
}

void RowStore::hand_over(const Ledger& ledger, std::span<const RowNumber> rows) {
  chosen_.clear();
  chosen_.reserve(rows.size());
  for (const RowNumber row : rows) {
    if (ledger.origin(row) >= first_) chosen_.push_back(ledger.origin(row));
    service_interrupts();
  }
  end_parts_before(UINT64_MAX);
}

void RowStore::read_up_to(std::uint64_t end, Tuplestorestate* store, TupleTableSlot* slot) {
  for (; first_ < end; ++first_) {
    CHECK_FOR_INTERRUPTS();
    const std::uint64_t skipped = pending_ != nullptr ? 0 : end - 1 - first_;
    if (!tuplestore_skiptuples(store, static_cast<int64>(skipped), true) ||
        !tuplestore_gettupleslot(store, true, false, slot)) {
      elog(ERROR, "a row that was read is missing");
    }
    first_ += skipped;
    if (pending_ == nullptr) continue;
    bool is_copy = false;
    MinimalTuple row = ExecFetchSlotMinimalTuple(slot, &is_copy);
    if ((row->t_infomask2 & HEAP_NATTS_MASK) > 0) ExecCopySlot(pending_, slot);
  }
}

void RowStore::end_parts_before(std::uint64_t settled) {
  std::size_t done = 0;
  for (; !parts_.empty() && parts_.front().end <= settled; parts_.pop_front()) {
    const Part part = parts_.front();
    server([&] {
      MemoryContext outer = MemoryContextSwitchTo(memory_);
      TupleTableSlot* slot = MakeSingleTupleTableSlot(shape_, &TTSOpsMinimalTuple);
      TupleTableSlot* row = pending_ != nullptr ? pending_ : slot;
      for (; done < chosen_.size() && chosen_[done] < part.end; ++done) {
        read_up_to(chosen_[done] + 1, part.store, slot);
        if (!TTS_EMPTY(row)) tuplestore_puttupleslot(result_, row);
        ExecClearTuple(row);
      }
      if (pending_ != nullptr) read_up_to(part.end, part.store, slot);
      ExecDropSingleTupleTableSlot(slot);
      tuplestore_end(part.store);
      MemoryContextSwitchTo(outer);
    });
    first_ = part.end;
  }
  chosen_.erase(chosen_.begin(), chosen_.begin() + static_cast<std::ptrdiff_t>(done));
}

}  // namespace hccc::pg
