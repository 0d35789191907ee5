// The option `through` of hccc_cycles, by index.
#pragma once

#include "postgres/input/edge_table.hpp"

namespace hccc::pg {

// Loads the table, or only the rows that can be on a cycle through the option's ids if its indexes
// find them sooner.
Input load_for_through(EdgeTable& table, ReadHooks hooks, SqlCall& call);

}  // namespace hccc::pg
