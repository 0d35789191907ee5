// Streams a table or query from a server that needs no extension, and solves here.
#pragma once

#include "cli/results.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

// Ends the database's transaction once the rows are read, so that no snapshot outlasts the reading.
void solve_table_locally(Database& database, const Job& job, const Relation& edges,
                         EdgeColumns ends, const Receiver& receiver, Context& context);

}  // namespace hccc::cli
