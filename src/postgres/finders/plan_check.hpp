// Reads from a plan whether indexes serve it.
#pragma once

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// For a query that joins ids to a lateral subquery: whether that subquery reads each of its tables
// through an index, at a value which a join hands it.
bool looks_up_by_index(const PlannedStmt& statement);

}  // namespace hccc::pg
