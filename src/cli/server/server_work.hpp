// What a command asks of a server. `schema` is the extension's, or empty if there is none.
#pragma once

#include "cli/edges/local_edges.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

// Results reach `receiver` as they arrive, in the form that solving here gives them.
void call_extension(Database& database, const CommandLine& args, const Relation& edges,
                    const IdColumns& ends, const std::string& schema, const Receiver& receiver);

// Streams a table or query, to be solved here. Only --tracked needs the extension. Ends the
// transaction once the rows are read, so that no snapshot outlasts the reading.
LocalEdges read_table_edges(Database& database, const CommandLine& args, const Relation& edges,
                            const IdColumns& ends, const std::string& schema, Context& context);

// The cases of tracked leads and their rows. It needs only the extension's views, so it works for a
// role that may not read the ledger. All statements must see one snapshot.
LocalEdges read_case_edges(Database& database, const CommandLine& args, const std::string& schema,
                           Context& context);

}  // namespace hccc::cli
