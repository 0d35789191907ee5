// The vertices of the cover that the option `tracked` names.
#pragma once

#include "postgres/live/row_shape.hpp"

namespace hccc::pg {

// As the current role sees them in hccc_current. Empty without the option. `function` is one of the
// extension's, and so in the schema of the view.
StringList tracked_vertices(const Options& options, Oid function);

}  // namespace hccc::pg
