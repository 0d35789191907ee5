// Questions about the rows that the extension has read, which its results do not answer. Each reads
// the edges again, so it is asked only where there is a doubt.
#pragma once

#include "cli/server/relation.hpp"

namespace hccc::cli {

// Whether some row meets the conditions, and has every value that the rule needs.
bool has_usable_row(Database& database, const Relation& edges, const IdColumns& ends,
                    const Options& options);

// Whether some row meets the conditions and has both ends, but lacks another such value.
bool has_incomplete_row(Database& database, const Relation& edges, const IdColumns& ends,
                        const Options& options);

// Those of `ids` that no usable row has. A failure here is only a notice, and ends the transaction.
std::vector<std::string> unknown_ids(Database& database, const Relation& edges,
                                     const IdColumns& ends, const Options& options,
                                     std::span<const std::string> ids);

}  // namespace hccc::cli
