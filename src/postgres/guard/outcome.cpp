#include <algorithm>

#include "postgres/guard/outcome.hpp"

extern "C" {
#include <access/subtrans.h>
#include <access/transam.h>
}

namespace hccc::pg {

// Within one top transaction, no rollback undoes an xid and spares a later one.
bool Outcome::admits(TransactionId inserter, TransactionId remover) {
  if (aborted_.contains(inserter)) return false;
  const auto top_of = [](TransactionId id) {
    return id == InvalidTransactionId ? id : SubTransGetTopmostTransaction(id);
  };
  const TransactionId inserting_top = top_of(inserter);
  const TransactionId removing_top = top_of(remover);
  if (remover != InvalidTransactionId) {
    const auto commits_removal = [&](std::pair<TransactionId, TransactionId> writer) {
      return writer.second == removing_top && TransactionIdPrecedesOrEquals(remover, writer.first);
    };
    if (commits_removal({inserter, inserting_top}) ||
        std::ranges::any_of(committed_, commits_removal))
      return false;
    TransactionId& earliest = seen_removers_.emplace(removing_top, remover).first->second;
    if (TransactionIdPrecedes(remover, earliest)) earliest = remover;
  }
  if (inserter != InvalidTransactionId) seen_inserters_.emplace(inserter, inserting_top);
  return true;
}

std::optional<std::array<Outcome, 2>> Outcome::split() const {
  for (const auto& [inserter, top] : seen_inserters_) {
    const auto remover = seen_removers_.find(top);
    if (remover == seen_removers_.end() || TransactionIdFollows(remover->second, inserter))
      continue;
    std::array<Outcome, 2> halves;
    for (Outcome& half : halves) {
      half.committed_ = committed_;
      half.aborted_ = aborted_;
    }
    halves[0].committed_.emplace(inserter, top);
    halves[1].aborted_.insert(inserter);
    return halves;
  }
  return std::nullopt;
}

}  // namespace hccc::pg
