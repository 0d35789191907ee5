// Finds rows with queries, and so serves views, partitions and row security as SQL does.
#pragma once

#include "postgres/live/row_finder.hpp"

namespace hccc::pg {

std::unique_ptr<RowFinder> make_query_finder(const RowShape& shape, const Scope& scope);

}  // namespace hccc::pg
