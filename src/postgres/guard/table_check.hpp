// The guard's check of rows that are in its table, and came there with no trigger.
#pragma once

#include "postgres/guard/guard_setup.hpp"

namespace hccc::pg {

// Waits for the writers of the table and its partitions, and keeps new ones out until the
// transaction ends.
void lock_out_writers(Oid table);

// Throws if the guard cannot read one of its tables, or a row of `arrived` or of its partitions is
// on a ring. `arrived` may be the guard's own table, or invalid for no rows. Call it within
// with_guard_settings().
void check_tables(GuardSetup& setup, Oid arrived);

}  // namespace hccc::pg
