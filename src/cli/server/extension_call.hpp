// Runs a command through the server's extension.
#pragma once

#include "cli/base/results.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

// `schema` is the extension's. Results reach `receiver` as they arrive, in the form that solving
// here gives them.
void call_extension(Database& database, const CommandLine& args, const Relation& edges,
                    const IdColumns& ends, const std::string& schema, const Receiver& receiver);

}  // namespace hccc::cli
