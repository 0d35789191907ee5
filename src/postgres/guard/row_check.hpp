// The guard's check of one row.
#pragma once

#include "postgres/guard/bulk_check.hpp"
#include "postgres/guard/guard_setup.hpp"
#include "postgres/guard/guarded_tables.hpp"
#include "postgres/guard/when_clause.hpp"

namespace hccc::pg {

class RowCheck {
 public:
  // `table` is that of the original trigger. The active snapshot must be newer than the row, and
  // `writers_snapshot` is the one that was active before. Sends notices only if it `advises`.
  RowCheck(FunctionCallInfo fcinfo, const TriggerData& trigger, Oid table,
           Snapshot writers_snapshot, bool advises);

  // The written table's columns that decide what edge a row is, if any.
  std::span<const AttrNumber> watched() const { return watched_; }
  // Whether a row has been checked before if an update leaves those columns alone.
  bool trusts_earlier_checks() const { return when_.is_whole; }

  // Throws if the row closes a ring.
  void run(TupleTableSlot* row, BulkCheck& bulk);

 private:
  // The error's detail, if there is one.
  std::optional<std::string> find_ring(HeapFinder& finder);
  std::optional<std::string> find_ring(Sight sight, Outcome* outcome = nullptr);
  bool ring_can_come_about();
  void clear_waiting_rows(BulkCheck& bulk);
  void refuse(const std::optional<std::string>& ring) const;

  const TriggerData* trigger_;
  Snapshot snapshot_;
  bool advises_;
  Call call_;
  std::unique_ptr<EdgeTable> table_;
  WhenClause when_;
  RowShape shape_;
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
