// Who may know what a guard sees.
#pragma once

#include <span>
#include <string>

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

Oid owner_of(Oid table);

// Whether the current role may read these columns, and no row security hides a row from it. Without
// `columns`, it must have the right on the table, which extends to columns that are added later.
bool may_read_all_rows(Oid table, std::span<const std::string> columns = {});

}  // namespace hccc::pg
