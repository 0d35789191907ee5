// The guard's check of one row.
#pragma once

#include "postgres/guard/bulk_check.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/guard/guarded_tables.hpp"

namespace hccc::pg {

class RowCheck {
 public:
  // `written` has the row. The active snapshot must be newer than the row, and `writers_snapshot`
  // is the one that was active before. Sends notices only if it `advises`.
  RowCheck(FunctionCallInfo fcinfo, const StoredTrigger& guard, Relation written,
           Snapshot writers_snapshot, bool advises);

  // The written table's columns that decide what edge a row is, if any.
  std::span<const AttrNumber> watched() const { return watched_; }
  // Whether a row has been checked before if an update leaves those columns alone.
  bool trusts_earlier_checks() const { return setup_.when.is_whole; }

  // Throws if the row closes a ring. If that depends on how another transaction ends, it returns
  // that one, and otherwise an invalid id. `horizon` is that of a Sight.
  TransactionId run(TupleTableSlot* row, TransactionId horizon, BulkCheck& bulk);

 private:
  struct FoundRing {
    // Invalid if all its rows are in the snapshot.
    TransactionId pending_writer;
    // For the error, in that case.
    std::string detail;
  };

  std::optional<FoundRing> find_ring(HeapFinder& finder);
  std::optional<FoundRing> find_ring(Sight sight);
  std::optional<FoundRing> ring_that_can_come_about();
  void clear_waiting_rows(BulkCheck& bulk);
  void refuse(const std::string& detail) const;

  Relation written_;
  Sight sight_;
  bool advises_;
  GuardSetup setup_;
  // Those of a stored row come first, by place.
  std::vector<AttrNumber> watched_;
  GuardedTables family_;
  // Of the row that is being checked.
  RowBuffer row_;
  Scope scope_;
  std::vector<Oid> tables_;
  StringList ignored_;
};

}  // namespace hccc::pg
