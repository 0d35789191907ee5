// The option `where` for a file. It compares in the types that `hccc load` would give the columns,
// and text by its bytes.
#pragma once

#include "api/options.hpp"
#include "files/values/column_types.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {

// What the condition's column must hold. A limit that is a number or a date demands a column of
// those, so that one stray value cannot turn it into a comparison of text.
Role role_for(const Condition& condition);

class RowFilter {
 public:
  // Admits every row.
  RowFilter() = default;
  // `columns` has one for each condition, with its format. Throws for a value that does not suit
  // it.
  RowFilter(std::span<const Condition> conditions, std::span<const TypedColumn> columns,
            const TableFile& file);

  // `row` starts with the values of those columns, as scan_typed spells them.
  bool admits(Values row) const;

 private:
  struct Test {
    const Condition* condition;
    ColumnFormat format;
    // Ascending. One of the two is used, by the column's type.
    std::vector<Decimal> numbers = {};
    std::vector<std::string> texts = {};

    bool admits(std::string_view value) const;
  };

  std::vector<Test> tests_;
};

}  // namespace hccc::cli
