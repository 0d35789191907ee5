// Questions about the rows that the extension has read, which its results do not answer. Each reads
// the edges again, so it is asked only where there is a doubt.
#pragma once

#include <set>

#include "cli/server/relation.hpp"

namespace hccc::cli {

// Of the rows that meet the conditions and have both ends, says if none has every value that the
// rule needs, and if some lack one.
void notice_unusable_rows(Database& database, const Relation& edges, const IdColumns& ends,
                          const Options& options);

// Names those of `ids` that no usable row has. A failure is only a notice, and ends the
// transaction.
void notice_unknown_ids(Database& database, const Relation& edges, const IdColumns& ends,
                        const Options& options, const std::set<std::string>& ids);

}  // namespace hccc::cli
