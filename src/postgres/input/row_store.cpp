#include "postgres/input/row_store.hpp"

namespace hccc::pg {

RowStore::RowStore(TupleDesc shape)
    : shape_(shape),
      store_(server([] { return tuplestore_begin_heap(false, false, work_mem); })),
      values_(shape->natts),
      nulls_(std::make_unique<bool[]>(shape->natts)) {
  for (int i = 0; i < shape->natts; ++i) {
    nulls_[i] = true;
    if (!TupleDescAttr(shape, i)->attisdropped) places_.push_back(i);
  }
}

void RowStore::keep(const Datum* values, const bool* nulls) {
  for (std::size_t i = 0; i < places_.size(); ++i) {
    values_[places_[i]] = values[i];
    nulls_[places_[i]] = nulls[i];
  }
  server([&] { tuplestore_putvalues(store_, shape_, values_.data(), nulls_.get()); });
}

void RowStore::clear() {
  server([&] { tuplestore_clear(store_); });
}

void RowStore::hand_over(const Ledger& ledger, std::span<const RowNumber> rows, Tuplestorestate* result) {
  server([&] {
    TupleTableSlot* slot = MakeSingleTupleTableSlot(shape_, &TTSOpsMinimalTuple);
    std::uint64_t next = 0;
    for (const RowNumber row : rows) {
      CHECK_FOR_INTERRUPTS();
      if (!tuplestore_skiptuples(store_, static_cast<int64>(ledger.origin(row) - next), true) ||
          !tuplestore_gettupleslot(store_, true, false, slot)) {
        elog(ERROR, "a row that was read is missing");
      }
      tuplestore_puttupleslot(result, slot);
      next = ledger.origin(row) + 1;
    }
    ExecDropSingleTupleTableSlot(slot);
    tuplestore_end(store_);
  });
}

}  // namespace hccc::pg
