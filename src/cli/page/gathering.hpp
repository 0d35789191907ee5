// The steps of gather_case_file, and what they share.
#pragma once

#include "cli/page/case_file.hpp"

namespace hccc::cli {

// All ring rows from one account to another.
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

// The ring rows as a plain graph.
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

// Sets each group's count and list, the largest rings of all, and the spare ones. `analysis` asks
// for cycles.
void list_rings(CaseFile& file, const AccountPairs& pairs, const Analysis& analysis,
                Context& context);

// Sets the file's `rows`, and drops the listed rings, laps and cuts whose rows are not among them.
void choose_page_rows(CaseFile& file, Context& context);
// These follow it. The accounts are the best ranked, those of the rows, and their groups' leaders.
void choose_page_accounts(CaseFile& file, Context& context);
// Rows that look the same but for these cells are put in their order.
void read_shown_cells(CaseFile& file, std::size_t columns, Context& context);

}  // namespace hccc::cli
