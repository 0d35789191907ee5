// The columns of a statement, whose rows hold an own account, a counterparty and a direction.
#pragma once

#include "columns/statement_values.hpp"
#include "columns/value_facts.hpp"

namespace hccc {

// The own account as the source, and the counterparty as the target. Unset if the names have
// another pair that could be a sender and a receiver.
std::optional<EdgeColumns> likely_parties(const SpareColumns& columns);
// Whether the source is called like an own account, and the target like a counterparty.
bool are_parties(const ColumnWords& words, const std::vector<std::size_t>& source,
                 const std::vector<std::size_t>& target);
// Whether the source is called like an own account, and the target could be anything.
bool starts_at_an_account(const ColumnWords& words, const IdColumns& ids);
// Whether they are called like a sender and a receiver.
bool are_sender_and_receiver(const ColumnWords& words, const IdColumns& ids);

// Two amounts such as Debit and Credit, with that of the money out as the source.
std::optional<EdgeColumns> out_and_in_amounts(const SpareColumns& columns);
// Whether no row has money in both.
bool exclude_each_other(const SpareColumns& columns, EdgeColumns amounts);

// The columns of text that are called like an amount.
std::vector<std::size_t> amounts_as_text(const SpareColumns& columns);
// Whether its amounts are followed by Dr or Cr.
bool has_marked_amounts(const SpareColumns& columns, std::size_t column);

// The columns that could give the direction, to judge by their names and kinds.
std::vector<std::size_t> possible_directions(const SpareColumns& columns,
                                             std::optional<std::size_t> amount);
// The one of those whose values do. If `is_statement`, it takes a few known flags for proof.
std::optional<std::size_t> find_direction(const SpareColumns& columns,
                                          std::optional<std::size_t> amount, bool is_statement);
// What true stands for in a column such as is_debit.
std::optional<Way> way_of_truth(const ColumnWords& words, std::size_t column);

}  // namespace hccc
