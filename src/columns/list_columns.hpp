// The rule for an end that holds a list of ids, and its refusals, which all hosts share.
#pragma once

#include <optional>

#include "base/error.hpp"
#include "columns/edge_columns.hpp"

namespace hccc {

// The one id column that holds lists, each element of which is an edge. Where both ends hold
// lists, each list is one id, and this is unset. Throws for a list in an id of several columns.
std::optional<std::size_t> list_column(std::span<const std::string> columns, const IdColumns& ids,
                                       const std::function<bool(std::size_t)>& holds_lists);

// Throws if each end is one column of lists. Unless the user says so, they are not taken for ids:
// that would hide every cycle among their elements.
void refuse_two_lists(std::span<const std::string> columns, const IdColumns& ids,
                      const std::function<bool(std::size_t)>& holds_lists);

// For a check of one row. `table` and the columns are spelt as in SQL.
Error live_check_of_lists(const std::string& table, const std::string& list,
                          std::span<const std::string> other_columns);

}  // namespace hccc
