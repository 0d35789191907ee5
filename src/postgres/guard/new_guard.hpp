// What a guard must meet to hold. CREATE TRIGGER insists on it, and a restore or an update warns.
#pragma once

#include "postgres/server/crossings.hpp"

namespace hccc::pg {

// Spells out the guard's argument in the catalog, so that no later column or default changes it.
// Throws if a ring is there already or could get past it, or warns of that during a restore.
void accept_new_guard(FunctionCallInfo fcinfo, Oid id);

}  // namespace hccc::pg
