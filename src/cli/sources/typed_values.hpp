// Values of a file's typed columns: those in its rows, and those from the command line.
#pragma once

#include "files/table/column_types.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {

// Of a value from scan_columns, in a column of numbers or times. Times become seconds since 1970.
// A value without a place is from plain_value.
Decimal decimal_of(std::string_view value, const ColumnFormat& format, const TableFile& file,
                   FileLine place);

// A value from the command line may be written plainly, or as in the file. This spells it as
// scan_typed would. Unset if it is no value of the column's type, or could be two.
std::optional<std::string> plain_value(const std::string& text, const ColumnFormat& format,
                                       const FileOptions& options);
// What to give instead, as in "Give true or false."
std::string hint_for_value(ValueType type);

}  // namespace hccc::cli
