// The tables that a check reads.
#pragma once

#include "postgres/finders/row_scope.hpp"

namespace hccc::pg {

// The table of a guard with its partitions or children, as far as they store rows.
class GuardedTables {
 public:
  // `written` is the one that has the new row. `snapshot` is the writer's own.
  GuardedTables(const RowShape& shape, Oid written, Snapshot snapshot)
      : shape_(&shape), written_(written), snapshot_(snapshot) {}

  // Those that can hold rows with these values of `per`, ascending. It locks them and the tables
  // above them, and no others.
  std::vector<Oid> with_rows_for(std::span<const Datum> per);
  // Whether `per` has ever spared a partition.
  bool has_pruned() const { return has_pruned_; }

 private:
  Bitmapset* matching_partitions(Relation parent, PartitionDesc partitions,
                                 std::span<const Datum> per) const;
  List* partitions_for(Relation parent, std::span<const Datum> per);

  const RowShape* shape_;
  Oid written_;
  Snapshot snapshot_;
  bool has_pruned_ = false;
};

}  // namespace hccc::pg
