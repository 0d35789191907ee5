// Finds rows with queries, as the caller and in the caller's snapshot. So rights, row security and
// the hooks of other extensions apply as in any SQL.
#pragma once

#include "postgres/finders/row_finder.hpp"

namespace hccc::pg {

std::unique_ptr<RowFinder> make_query_finder(const RowShape& shape, const Scope& scope);

}  // namespace hccc::pg
