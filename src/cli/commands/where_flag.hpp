// The flag --where.
#pragma once

#include "api/conditions.hpp"

namespace hccc::cli {

// Reads a column, a sign and a value, as in amount>=1000. No value stands for NULL. Throws
// Expected.
Condition read_where_flag(std::string_view text);

}  // namespace hccc::cli
