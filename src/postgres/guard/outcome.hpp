// Which pending versions of rows can be there together. README.md has the argument.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// An assumption on which open transactions and subtransactions will be committed. It starts with
// none, and learns from the versions that it is asked about where it should be narrowed.
class Outcome {
 public:
  // Either may be invalid: `inserter` for a row in the snapshot, `remover` for one that stays. Call
  // it through server().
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
