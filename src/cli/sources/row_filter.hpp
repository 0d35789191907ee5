// The option `where` for a file. It compares in the types that `hccc load` would give the columns,
// and text by its bytes.
#pragma once

#include "api/options.hpp"
#include "files/table/column_types.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {

// What the condition's column must hold. A limit that is a number or a date demands a column of
// those, so that one stray value cannot turn it into a comparison of text.
Role role_for(const Condition& condition, const FileOptions& options);

class RowFilter {
 public:
  // Admits every row.
  RowFilter() = default;
  // `columns` has one for each condition, with its format. Throws for a value that does not suit
  // it.
  RowFilter(std::span<const Condition> conditions, std::span<const TypedColumn> columns,
            const TableFile& file);

  // `row` starts with the values of those columns, from scan_columns. Gives a notice for
  // the first that is nearly one of a condition's.
  bool admits(Values row, FileLine place);

 private:
  struct Test {
    const Condition* condition;
    ColumnFormat format;
    // Ascending. One of the two is used, by the column's type.
    std::vector<Decimal> numbers = {};
    std::vector<std::string> texts = {};
    bool watches_spelling = false;
  };

  bool passes(const Test& test, std::string_view value, FileLine place) const;
  void check_spelling(Test& test, std::string_view value, FileLine place) const;

  const TableFile* file_ = nullptr;
  std::vector<Test> tests_;
};

}  // namespace hccc::cli
