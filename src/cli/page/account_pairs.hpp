// The ring rows of a report as a plain graph. A pair has all rows from one account to another.
#pragma once

#include "cli/page/case_file.hpp"

namespace hccc::cli {

struct AccountPair {
  Edge edge;
  // The one that stands for all: the first by outweighs.
  RowNumber chief_row = 0;
  // The size of the sum over its rows, so that a reversal takes money back. Unset if none has any.
  std::optional<Decimal> money;
};

// The size of the row's amount. Unset unless that is finite, and all are in one currency.
std::optional<Decimal> money_of(const Ledger& ledger, RowNumber row);

// By money, and then by time.
bool outweighs(const CaseFile& file, RowNumber a, RowNumber b);

// These rows alone, to ask further questions of. Only a rule on rows gets a ledger, with the rows
// in this order.
Input input_of(const CaseFile& file, std::span<const RowNumber> rows, Context& context);

class AccountPairs {
 public:
  // `file` must outlive it, and have its accounts in place.
  AccountPairs(const CaseFile& file, Context& context);

  // By the rank of the source, then of the target.
  std::span<const AccountPair> all() const { return pairs_; }
  // There must be one.
  const AccountPair& between(VertexId source, VertexId target) const;

 private:
  const CaseFile* file_;
  Vector<AccountPair> pairs_;
  // By an account's place, and one more: where its pairs start.
  Vector<std::size_t> starts_;
};

}  // namespace hccc::cli
