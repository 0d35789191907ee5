// Keeps the guard linear for a statement that writes many rows. Each row's check can take as long
// as reading the table, so once the checks have cost that much, one pass clears all rows that wait
// for theirs. It only ever saves work: a row that it does not clear is checked by itself.
#pragma once

#include "postgres/guard/heap_finder.hpp"

namespace hccc::pg {

class BulkCheck {
 public:
  // The one of this guard in this transaction.
  static BulkCheck& of(Oid graph, const char* argument);

  // For each row that is to be checked. Call it after the command counter has been advanced.
  bool has_cleared(TupleTableSlot* row);
  // Counts a row that was checked by itself, and says whether it is time for a pass.
  bool is_due_after(double milliseconds, RowFinder& finder);
  // `finder` has no scope. Gives up if it takes much longer than the checks before it have.
  void run(HeapFinder& finder, const EdgeTable& table, const RowShape& shape, Call& call);

  // True the first time only.
  bool may_advise() { return !std::exchange(has_advised_, true); }

 private:
  void forget_rows();

  // A series is the rows that were waiting when its first was checked.
  SubTransactionId subtransaction_ = InvalidSubTransactionId;
  CommandId series_end_ = FirstCommandId;
  double spent_ms_ = 0;
  double next_look_ms_ = 0;
  // Ascending, in the transaction's memory.
  std::span<RowPlace> cleared_;
  bool has_advised_ = false;
};

}  // namespace hccc::pg
