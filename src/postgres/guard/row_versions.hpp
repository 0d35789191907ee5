// The versions of rows in a heap table, and which pending ones can be there together. README.md has
// the argument. Call all of these but Outcome::split() through server().
#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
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

// An assumption on which open transactions and subtransactions will be committed. It starts with
// none, and learns from the versions that it is asked about where it should be narrowed.
class Outcome {
 public:
  // Either may be invalid: `inserter` for a row in the snapshot, `remover` for one that stays.
  bool admits(TransactionId inserter, TransactionId remover);
  // Two narrower outcomes, of which one must come about. Unset if the versions that were admitted
  // can all be there together.
  std::optional<std::array<Outcome, 2>> split() const;

 private:
  // Each of these gives the top transaction.
  std::map<TransactionId, TransactionId> committed_;
  std::map<TransactionId, TransactionId> seen_inserters_;
  std::set<TransactionId> aborted_;
  // By top transaction, the earliest.
  std::map<TransactionId, TransactionId> seen_removers_;
};

}  // namespace hccc::pg
