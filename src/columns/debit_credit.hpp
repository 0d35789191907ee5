// What columns called debit and credit hold. Two accounts make a payment, whose direction the names
// do not tell. Two amounts beside one account make a line of a journal, which is half of a payment.
#pragma once

#include "base/error.hpp"
#include "columns/column_words.hpp"

namespace hccc {

class DebitCredit {
 public:
  // `pairs` are the further pairs of `words`, which must outlive it.
  DebitCredit(const ColumnFacts& facts, const ColumnWords& words,
              std::span<const EdgeColumns> pairs);

  bool holds_amounts(std::size_t column) const;
  // Whether the source is a debit account, and the target its credit account.
  bool are_accounts(EdgeColumns pair) const;
  // Whether a row has one account, and no column for the other party.
  bool has_journal_lines() const;

 private:
  // Among the columns that are in no pair of debit and credit.
  std::vector<std::size_t> others_with(std::string_view words) const;

  const ColumnWords* words_;
  std::vector<bool> is_paired_;
  std::vector<EdgeColumns> accounts_;
  std::vector<std::size_t> amounts_;
};

// Whether the rows are journal lines, and a column says so. A partner is then no counterparty.
bool is_declared_journal(const ColumnFacts& facts);
Error journal_refusal(std::span<const std::string> columns);

}  // namespace hccc
