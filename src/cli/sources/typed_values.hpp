// Values from the command line, for a column of a file. They may be written plainly, or as in the
// file.
#pragma once

#include "files/table/column_types.hpp"

namespace hccc::cli {

// As scan_typed would spell it. Unset if it is no value of the column's type, or could be two.
std::optional<std::string> plain_value(const std::string& text, const ColumnFormat& format,
                                       const FileOptions& options);
// What to give instead, as in "a number such as 1234.50".
std::string example_value(ValueType type);

}  // namespace hccc::cli
