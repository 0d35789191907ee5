// The option `where` as terms of a statement.
#pragma once

#include "api/conditions.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

// Each value is read as a literal of its column's type, and compared by that type's own operators.
// The terms have the forms that people write, so that the planner can match them to the predicate
// of a partial index. Throws for a missing column, a value that does not fit, or a missing
// operator.
Restriction where_terms(const RowSource& source, std::span<const Condition> conditions);

}  // namespace hccc::pg
