// Streams a table or query from a server that needs no extension, to be solved here.
#pragma once

#include "cli/edges/local_edges.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

// `schema` is the extension's, which only --tracked needs. Ends the database's transaction once
// the rows are read, so that no snapshot outlasts the reading.
LocalEdges read_table_edges(Database& database, const CommandLine& args, const Relation& edges,
                            const IdColumns& ends, const std::string& schema, Context& context);

}  // namespace hccc::cli
