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

// Passes the later versions of the row to `goes_on`, until that says no. Returns the transaction
// that has written that version, or has deleted the row. Invalid if there is none, or it has
// aborted.
TransactionId follow_versions(Relation table, TupleTableSlot* row,
                              bool (*goes_on)(TupleTableSlot* later, void* state), void* state);
template <class GoesOn>
TransactionId follow_versions(Relation table, TupleTableSlot* row, GoesOn goes_on) {
  const auto call = [](TupleTableSlot* later, void* self) {
    return (*static_cast<GoesOn*>(self))(later);
  };
  return follow_versions(table, row, call, &goes_on);
}

// The command of this transaction that wrote the version.
CommandId writing_command(TupleTableSlot* row);

}  // namespace hccc::pg
