// The option `where` as SQL, for rows that are streamed to be solved here.
#pragma once

#include "cli/server/relation.hpp"

namespace hccc::cli {

// Empty without conditions, and else starts with a space. It compares as the extension does.
std::string where_clause(Database& database, const Relation& edges,
                         std::span<const Condition> conditions);

}  // namespace hccc::cli
