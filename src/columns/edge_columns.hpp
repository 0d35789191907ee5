// Decides which columns of a table or file hold an edge's ends, and words what a user should know
// about that choice.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/notice.hpp"

namespace hccc {

using ColumnNames = std::vector<std::string>;

struct ForeignKey {
  std::vector<std::size_t> columns;
  // Those that it refers to, if they are of the same table. Empty for another table.
  std::vector<std::size_t> own_columns;
};

// What a host knows about its columns. Of the functions, only `example` is needed.
struct ColumnFacts {
  std::span<const std::string> names;
  // Spells, for a hint, how the user would name these columns. The lists are equally long.
  std::function<std::string(const ColumnNames& source, const ColumnNames& target)> example;
  // False for times, fractions, truth values and the like.
  std::function<bool(std::size_t column)> could_be_id = {};
  // How much of their values two columns share, from 0 to 1, or negative if the rows at hand do not
  // tell. A host without rows gives 1 for types that can be compared, and else 0.
  std::function<double(std::size_t first, std::size_t second)> overlap = {};
  std::function<std::vector<ForeignKey>()> foreign_keys = {};
  // Whether some row has a value, and one other than 0. It may read all rows, so it is asked only
  // to choose between columns.
  std::function<bool(std::size_t column)> has_values = {};
  // False if the answer is as true with every edge turned round.
  bool direction_matters = true;

  bool has_id_type(std::size_t column) const { return !could_be_id || could_be_id(column); }
};

// An id is one column, or as many for the source as for the target.
struct IdColumns {
  std::vector<std::size_t> source;
  std::vector<std::size_t> target;
  // Other columns that could be meant. Naming both ends leaves none.
  std::vector<Notice> notices = {};
  // Whether both were detected, and their names say that the source depends on the target.
  bool target_is_prerequisite = false;
};

// For the detail of an error. Empty if there are no columns.
std::string column_listing(std::span<const std::string> columns);

// The column called `name`; failing that, the only one called so in another letter case.
std::size_t find_column(std::span<const std::string> columns, std::string_view name);

// Uses the names that are given and detects the others. Throws rather than guess. Where the names
// leave no doubt, it asks nothing about values.
IdColumns choose_id_columns(const ColumnFacts& facts, const ColumnNames& source,
                            const ColumnNames& target);

// As in: source "payer" and target "payee".
std::string describe_id_columns(std::span<const std::string> columns, const IdColumns& ids);

// For a host that has read rows, and found no id that is both a source and a target.
Notice no_shared_value(const ColumnFacts& facts, const IdColumns& ids);

}  // namespace hccc
