// Who may know what a guard sees.
#pragma once

#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

Oid owner_of(Oid table);

// The detail of an error. It shows the ring only to a role that could have found it by a query.
std::string ring_detail(std::span<const RowNumber> ring, const RowPool& pool);

}  // namespace hccc::pg
