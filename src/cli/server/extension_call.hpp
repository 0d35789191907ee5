// Runs a command through the server's extension.
#pragma once

#include "cli/base/results.hpp"
#include "cli/server/relation.hpp"

namespace hccc::cli {

void call_extension(Database& database, const Job& job, const Relation& edges,
                    const IdColumns& ends, const std::string& schema, const Receiver& receiver);

}  // namespace hccc::cli
