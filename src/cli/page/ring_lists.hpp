// Counts the rings of a report, and picks those that its reader can step through.
#pragma once

#include "cli/page/account_pairs.hpp"

namespace hccc::cli {

// Sets each group's count and list, the largest rings of all, and the spare ones. `analysis` asks
// for cycles.
void list_rings(CaseFile& file, const AccountPairs& pairs, const Analysis& analysis,
                Context& context);

}  // namespace hccc::cli
