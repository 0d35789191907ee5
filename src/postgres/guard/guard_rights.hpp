// Who may know what a guard sees.
#pragma once

#include "postgres/guard/stored_trigger.hpp"
#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

Oid owner_of(Oid table);

// The detail of an error. It shows the ring only to a role that could have found it by a query.
std::string ring_detail(std::span<const RowNumber> ring, const RowPool& pool);

// For the event trigger that sees a new guard. Throws unless its creator may know what it will see.
void check_creator(const StoredTrigger& guard, Oid event_function);

}  // namespace hccc::pg
