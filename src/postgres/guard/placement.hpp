// The tables on which a guard can see every row, and is told of every write.
#pragma once

#include "postgres/guard/guard_setup.hpp"

namespace hccc::pg {

// For a table whose pending rows the guard cannot read.
Error unwatchable(Oid table);
// For a table that stores rows, and is not merely partitioned.
void require_heap(Relation table);

// Throws for a table of TimescaleDB or Citus, and for one with inheritance children. Also throws
// for a child of a table that has the guard's end columns too, since their rows make one graph.
void check_placement(const GuardSetup& setup);
// For a table that has just been created, or has got a parent. Throws if a guard of the parent
// would miss its rows or its writes.
void check_new_child(Oid table);

// The guard whose table holds the graph, for a trigger that has fired. That is its original, unless
// an inheritance parent has the same guard. Throws for a chunk or a shard, which TimescaleDB and
// Citus make with no DDL event, and give a copy of their table's triggers.
StoredTrigger guard_of_family(const TriggerData& fired);

}  // namespace hccc::pg
