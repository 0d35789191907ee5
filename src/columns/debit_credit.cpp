#include "columns/debit_credit.hpp"

#include <algorithm>

namespace hccc {
namespace {

constexpr std::string_view kBookAccountWords =
    "account accounts acct acc gl g/l ledger nominal combination ccid konto sachkonto hkont "
    "rekening compte cuenta conto";
constexpr std::string_view kBookAmountWords = "amount amt value sum total betrag dmbtr wrbtr";
constexpr std::string_view kBookEntryWords = "journal entry voucher je belnr";
// One column that says on which side a line's amount is.
constexpr std::string_view kSideFlagWords = "debit/credit credit/debit dr/cr d/c drcr dc shkzg";
constexpr std::string_view kOtherPartyWords =
    "counterparty counterpart counter contra offset offsetting opposite other from to sender "
    "receiver recipient payer payee beneficiary gegenkonto tegenrekening";

}  // namespace

DebitCredit::DebitCredit(const ColumnFacts& facts, const ColumnWords& words,
                         std::span<const EdgeColumns> pairs)
    : words_(&words), is_paired_(facts.names.size()) {
  std::vector<EdgeColumns> sides;
  for (const EdgeColumns pair : pairs) {
    if (!words.has_any(pair.source, kDebitWords) || !words.has_any(pair.target, kCreditWords))
      continue;
    sides.push_back(pair);
    is_paired_[pair.source] = is_paired_[pair.target] = true;
  }
  if (sides.empty()) return;
  // Where the names say no more than debit and credit, the two hold what the row lacks otherwise.
  const bool lacks_accounts =
      others_with(kBookAccountWords).empty() && !others_with(kBookAmountWords).empty();
  for (const EdgeColumns pair : sides) {
    const bool says_account =
        words.names_a_party(pair.source) || words.has_any(pair.source, kBookAccountWords) ||
        words.has_any(pair.source, "id no nr number code name bank card entity company customer");
    const bool is_bare = words.has_only(pair.source, kDebitWords);
    const bool could_be_ids = facts.has_id_type(pair.source) && facts.has_id_type(pair.target);
    if (!words.names_an_amount(pair.source) &&
        (says_account || (is_bare && lacks_accounts && could_be_ids))) {
      accounts_.push_back(pair);
    } else {
      amounts_.insert(amounts_.end(), {pair.source, pair.target});
    }
  }
}

bool DebitCredit::holds_amounts(std::size_t column) const {
  return std::ranges::find(amounts_, column) != amounts_.end();
}

bool DebitCredit::are_accounts(EdgeColumns pair) const {
  return std::ranges::count(accounts_, pair) > 0;
}

bool DebitCredit::has_journal_lines() const {
  const std::vector<std::size_t> accounts = others_with(kBookAccountWords);
  const auto repeats_a_name = [&](std::size_t column) {
    return column != accounts[0] && words_->are_twins(accounts[0], column);
  };
  const auto is_no_measure = [&](std::size_t column) { return !words_->names_a_measure(column); };
  if (accounts.empty() || !accounts_.empty() || std::ranges::any_of(accounts, repeats_a_name) ||
      std::ranges::any_of(others_with(kOtherPartyWords), is_no_measure)) {
    return false;
  }
  if (!amounts_.empty()) return true;
  const auto names_both_sides = [&](std::size_t column) {
    return words_->has_any(column, kCreditWords);
  };
  return !others_with(kBookAmountWords).empty() &&
         (std::ranges::any_of(others_with(kBookEntryWords), is_no_measure) ||
          !others_with(kSideFlagWords).empty() ||
          std::ranges::any_of(others_with(kDebitWords), names_both_sides));
}

std::vector<std::size_t> DebitCredit::others_with(std::string_view words) const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < is_paired_.size(); ++column) {
    if (!is_paired_[column] && words_->has_any(column, words)) columns.push_back(column);
  }
  return columns;
}

bool is_declared_journal(const ColumnFacts& facts) {
  const ColumnWords words(facts.names);
  for (std::size_t column = 0; column < facts.names.size(); ++column) {
    if (words.has_any(column, "journal je belnr"))
      return DebitCredit(facts, words, words.further_pairs()).has_journal_lines();
  }
  return false;
}

Error journal_refusal(std::span<const std::string> columns) {
  return {sqlstate::kUndefinedColumn,
          "the rows look like journal lines, which have one account each and no source and target",
          "Pair the credit and debit lines of each entry first, with the recipe \"Journal lines\" "
          "in docs/files.md.",
          column_listing(columns)};
}

}  // namespace hccc
