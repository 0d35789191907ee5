// What the words in columns' names say about their meaning.
#pragma once

#include "columns/edge_columns.hpp"

namespace hccc {

struct EdgeColumns {
  std::size_t source;
  std::size_t target;

  bool operator==(const EdgeColumns&) const = default;
};

inline constexpr std::string_view kDebitWords = "debit debits debited dr debet soll";
inline constexpr std::string_view kCreditWords = "credit credits credited cr kredit haben";

class ColumnWords {
 public:
  // `columns` must outlive it.
  explicit ColumnWords(std::span<const std::string> columns);

  // Columns whose names differ in just one word, where those words are a known pair. Payments and
  // plain graphs use the usual pairs, which outrank the further ones of trades, loans, ownership
  // and dependencies. A new pair is always a further one, so that no usual pair's pick changes.
  std::vector<EdgeColumns> usual_pairs() const;
  std::vector<EdgeColumns> further_pairs() const;
  // Names that are no pair word for word, but could be meant as one, such as From and TxTo.
  std::vector<EdgeColumns> loose_pairs() const;
  // These count only where no usual or further pair does. The first are the names of graph
  // databases, such as :START_ID and :END_ID. The others are such as id and parent_id.
  std::vector<EdgeColumns> export_pairs() const;
  std::vector<EdgeColumns> parent_pairs() const;

  // Such as amount or sent_at.
  bool names_a_measure(std::size_t column) const;
  // Such as amount or balance_usd, but not cost_center.
  bool names_an_amount(std::size_t column) const;
  // Such as label or country, which many parties share.
  bool names_an_attribute(std::size_t column) const;
  // Such as sender, to_id or payee_iban: one end of a pair, and no fact about it.
  bool names_an_end(std::size_t column) const;
  // Such as a bank, within which accounts are numbered.
  bool names_a_scope(std::size_t column) const;
  // Such as an account or a wallet.
  bool names_a_party(std::size_t column) const;
  // Such as id or row_number.
  bool names_the_row(std::size_t column) const;
  // Such as is_fraud.
  bool names_a_flag(std::size_t column) const;
  // Such as manager_id, which tends to hold the id of another row.
  bool names_another_row(std::size_t column) const;
  // 1 for a name such as depends_on, which is needed by the row's other end, -1 for one such as
  // required_by, which needs the other end, and else 0.
  int precedence(std::size_t column) const;
  // Equal but for a number at the end, as when a header has a name twice.
  bool are_twins(std::size_t first, std::size_t second) const;
  // Such as bank, bank_id and bank_name.
  bool name_one_thing(std::size_t first, std::size_t second) const;
  bool share_a_word(std::size_t first, std::size_t second) const;
  // `list` has a space between words.
  bool has_any(std::size_t column, std::string_view list) const;
  bool has_only(std::size_t column, std::string_view list) const;

 private:
  std::span<const std::string> names_;
  std::vector<std::vector<std::string>> words_;
};

// `list` has a space between words.
bool is_listed(std::string_view word, std::string_view list);

// Whether the names hold a known pair, and so are a header.
bool has_known_pair(std::span<const std::string> columns);
// The same for export_pairs and parent_pairs, which are weaker signs.
bool has_customary_pair(std::span<const std::string> columns);

}  // namespace hccc
