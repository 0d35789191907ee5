// Looking at what the planner makes of a SELECT.
#pragma once

#include "postgres/server/statement.hpp"

namespace hccc::pg {

// `look` gets the rewritten queries and the plan, which last until it returns. It runs inside
// server().
void inspect_plan(const Statement& statement,
                  const std::function<void(List* queries, const PlannedStmt& planned)>& look);

// Call these through server().

// Whether the plan only filters stored tables of this server.
bool is_scan_of_tables(const Plan* plan);
// Whether it calls no volatile function, and has no subquery that runs by itself.
bool has_steady_expressions(List* queries, const PlannedStmt& planned);

}  // namespace hccc::pg
