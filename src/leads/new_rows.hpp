// Finds the rows that an earlier run has not searched, without remembering any row.
//
// A run cuts the ledger's time into periods of about equally many rows, and keeps the sum of their
// digests for each. The next run adds up the same periods. A row that arrives late, changes or is
// deleted alters one sum, and all rows of that period then count as new, like those after the last.
#pragma once

#include "leads/digests.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

struct PeriodSum {
  // The last time in it, as a number that rises with the time. It starts after the one before.
  std::uint64_t end = 0;
  Digest sum = 0;
};

// What a row's numbers stand for, in terms that last from run to run.
struct RowNames {
  std::span<const Digest> vertices;
  // Empty unless the ledger has groups.
  std::span<const Digest> groups;
  // Unknown to those who write rows, so that they cannot choose some whose digests cancel.
  Digest seed = 0;
};

// Returns the new rows, ascending, and replaces `periods` with those of this ledger. With no
// periods, or without times once anything has changed, all rows are new.
Vector<RowNumber> find_new_rows(const Ledger& ledger, const RowNames& names,
                                Vector<PeriodSum>& periods, Context& context);

}  // namespace hccc
