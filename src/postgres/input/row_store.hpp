// Whole rows, set aside while their edges are read, so that a source need not be read twice. Beyond
// work_mem they wait in temporary files.
#pragma once

#include <deque>
#include <span>

#include "ledger/ledger.hpp"
#include "postgres/server/crossings.hpp"

extern "C" {
#include <utils/tuplestore.h>
}

namespace hccc::pg {

// A row's number here is its origin in a ledger. Chosen rows go to `result` in that order.
class RowStore {
 public:
  // `shape` has one column for each that keep() will get, and may have dropped ones.
  RowStore(TupleDesc shape, Tuplestorestate* result, bool has_repeats);

  // Takes all columns of a row of the source.
  void keep(const Datum* values, const bool* nulls);
  // Gives the last row one more number. It goes to the result once, if any of them is chosen.
  void repeat();
  // Of the rows before `settled`, those in `kept` are chosen, and the others need not be stored any
  // longer. `kept` only grows from call to call.
  void thin_out(const Ledger& kept, std::uint64_t settled);
  // Also empties the result.
  void clear();
  // All chosen rows, by ascending origin. Ends the store.
  void hand_over(const Ledger& ledger, std::span<const RowNumber> rows);

 private:
  // A file cannot shrink, so rows are stored in parts that are removed whole.
  struct Part {
    Tuplestorestate* store;
    std::uint64_t end;
  };

  void begin_part();
  void end_parts_before(std::uint64_t settled);
  // Reads the rows before `end`, and leaves the last in `slot`. Calls the server.
  void read_up_to(std::uint64_t end, Tuplestorestate* store, TupleTableSlot* slot);

  TupleDesc shape_;
  Tuplestorestate* result_;
  MemoryContext memory_ = CurrentMemoryContext;
  std::deque<Part> parts_;
  // The first row of the first part.
  std::uint64_t first_ = 0;
  // The chosen rows that are still stored.
  Vector<std::uint64_t> chosen_;
  RowNumber kept_seen_ = 0;
  // Set if rows repeat. A repeat is stored as a row without columns, and may lie in a later part,
  // so the last whole row waits in `pending_` until it goes to the result.
  TupleDesc no_columns_ = nullptr;
  TupleTableSlot* pending_ = nullptr;
  std::vector<int> places_;
  std::vector<Datum> values_;
  std::unique_ptr<bool[]> nulls_;
};

}  // namespace hccc::pg
