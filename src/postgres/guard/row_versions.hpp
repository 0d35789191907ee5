// The versions of one row in a heap table. Call all of these through server().
#pragma once

#include <span>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// False for a system column, and for one that is computed when it is read.
bool is_stored(TupleDesc type, AttrNumber number);

bool have_same_values(TupleTableSlot* a, TupleTableSlot* b, std::span<const AttrNumber> attributes);

// The version that the snapshot sees of the row that was at `place`. False if it is gone, or has
// moved to another partition.
bool fetch_latest_version(Relation table, ItemPointerData place, Snapshot snapshot,
                          TupleTableSlot* row);

// The transaction that deletes the row, or changes one of these columns. Invalid if there is none,
// or it has aborted.
TransactionId remover_of(Relation table, TupleTableSlot* row,
                         std::span<const AttrNumber> attributes);

}  // namespace hccc::pg
