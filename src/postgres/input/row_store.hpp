// Whole rows, set aside while their edges are read, so that a source need not be read twice. Beyond
// work_mem they wait in a temporary file.
#pragma once

#include <span>

#include "ledger/ledger.hpp"
#include "postgres/input/row_source.hpp"

extern "C" {
#include <utils/tuplestore.h>
}

namespace hccc::pg {

class RowStore {
 public:
  // `shape` has one column for each that keep() will get, and may have dropped ones.
  explicit RowStore(TupleDesc shape);

  void keep(const Datum* values, const bool* nulls);
  void clear();
  // Moves these rows of the ledger, whose origins ascend, into `result`, and ends the store.
  void hand_over(const Ledger& ledger, std::span<const RowNumber> rows, Tuplestorestate* result);

 private:
  TupleDesc shape_;
  Tuplestorestate* store_;
  std::vector<int> places_;
  std::vector<Datum> values_;
  std::unique_ptr<bool[]> nulls_;
};

}  // namespace hccc::pg
