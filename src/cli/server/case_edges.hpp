// Reads the cases of tracked leads and their rows. It needs only the extension's views, so it works
// for a role that may not read the ledger.
#pragma once

#include "cli/edges/local_edges.hpp"
#include "cli/server/database.hpp"

namespace hccc::cli {

// `schema` is the extension's, or empty. All statements must see one snapshot.
LocalEdges read_case_edges(Database& database, const CommandLine& args, const std::string& schema,
                           Context& context);

}  // namespace hccc::cli
