// Keeps the guard linear for a statement that writes many rows. Each row's check can take as long
// as reading the table, so once the checks have cost that much, one pass clears all rows that wait
// for theirs. It only ever saves work: a row that it does not clear is checked by itself.
#pragma once

#include <map>
#include <set>

#include "postgres/guard/heap_finder.hpp"
#include "postgres/guard/stored_trigger.hpp"
#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

class BulkCheck {
 public:
  // The one of this guard in this transaction. Writes by other triggers come between the checks of
  // a statement's rows, so each depth of triggers has its own.
  static BulkCheck& of(const StoredTrigger& guard);

  // For each row that is to be checked. Call it after the command counter has been advanced.
  // `written` is the version of the event, and `latest` the one that there is now.
  bool has_cleared(Relation table, TupleTableSlot* written, TupleTableSlot* latest,
                   std::span<const AttrNumber> watched);
  // Counts a row that was checked by itself in these tables, and says whether it is time for a pass
  // over them.
  bool is_due_after(double milliseconds, const std::vector<Oid>& tables, RowFinder& finder);
  // `finder` reads those tables, and has no scope. Only rows for which `sees_all_for` is true are
  // cleared. Gives up if it takes much longer than the checks before it have, or too much memory.
  void run(const std::vector<Oid>& tables, HeapFinder& finder, RowPool& pool,
           const std::function<bool(RowView)>& sees_all_for, SqlCall& call);

  // True the first time only.
  bool may_advise() { return !std::exchange(has_advised_, true); }

 private:
  void forget_rows();
  bool is_cleared(RowPlace place) const;
  void keep(const Vector<RowPlace>& places, Meter& meter);

  // A series is the rows that were waiting when its first was checked.
  SubTransactionId subtransaction_ = InvalidSubTransactionId;
  CommandId series_end_ = FirstCommandId;
  double spent_ms_ = 0;
  double next_look_ms_ = 0;
  // What each pass has read. Under `per`, that may be a few of the partitions.
  std::set<std::vector<Oid>> passes_;
  // By table, ascending.
  std::multimap<Oid, std::span<const RowPlace>> cleared_;
  // Holds those places, until the transaction ends at the latest.
  MemoryContext memory_ = nullptr;
  bool has_advised_ = false;
};

}  // namespace hccc::pg
