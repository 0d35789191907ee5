#include "columns/list_columns.hpp"

#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {

std::optional<std::size_t> list_column(std::span<const std::string> columns, const IdColumns& ids,
                                       const std::function<bool(std::size_t)>& holds_lists) {
  for (std::size_t part = 0; part < ids.source.size(); ++part) {
    const bool is_target = holds_lists(ids.target[part]);
    if (is_target == holds_lists(ids.source[part])) continue;
    const std::size_t column = is_target ? ids.target[part] : ids.source[part];
    if (ids.source.size() == 1) return column;
    throw Error(sqlstate::kTypeMismatch,
                "column " + in_quotes(columns[column]) +
                    " holds lists, which cannot be part of an id of several columns",
                "Give each element a row of its own, as unnest() does in a view or query.");
  }
  return std::nullopt;
}

void refuse_two_lists(std::span<const std::string> columns, const IdColumns& ids,
                      const std::function<bool(std::size_t)>& holds_lists) {
  if (ids.source.size() != 1 || !holds_lists(ids.source[0]) || !holds_lists(ids.target[0])) return;
  throw Error(
      sqlstate::kInvalidParameter,
      describe_id_columns(columns, ids) + " both hold arrays, which may be ids or lists of ids",
      "If each array is one id, set " + term::option("array_ids") +
          ". For an edge from each element of one to each element of the other, give each pair a "
          "row, as in SELECT source, target FROM steps, unnest(inputs) source, unnest(outputs) "
          "target.");
}

Error live_check_of_lists(const std::string& table, const std::string& list,
                          std::span<const std::string> other_columns) {
  return {
      sqlstate::kNotSupported, "a live check cannot follow the arrays in column " + list,
      fmt::format("Keep the edges in a table of pairs, and check that: CREATE TABLE pairs AS "
                  "SELECT {0}unnest({1}) AS {1} FROM {2};",
                  joined(other_columns, "", [](const std::string& name) { return name + ", "; }),
                  list, table)};
}

}  // namespace hccc
