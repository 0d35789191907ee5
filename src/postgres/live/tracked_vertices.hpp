// The vertices of the cover that the options `tracked` and `tracked_owner` name.
#pragma once

#include "postgres/finders/row_shape.hpp"

namespace hccc::pg {

struct CoverReader {
  // One of the extension's, and so in the schema of its views.
  Oid function;
  // Only covers count that this role may read.
  Oid role;
  // For a guard. Unless their owner is named, only covers of roles that read this table count.
  Oid table = InvalidOid;
  // For a guard that is in place.
  bool may_have_lost_it = false;
};

// Empty without the option. The role's own cover goes first, then one of a role whose rights it
// has, then a shared one. Throws unless that leaves exactly one, or the cover has been lost
// with a role.
StringList tracked_vertices(const Options& options, const CoverReader& reader);

// Whether there is a cover that counts, and `other` may read every one that does.
bool shares_all_covers(const Options& options, const CoverReader& reader, Oid other);

}  // namespace hccc::pg
