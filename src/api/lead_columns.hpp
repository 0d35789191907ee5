// Finds the time and the amount for leads, which the user need not name.
#pragma once

#include "api/options.hpp"
#include "columns/measure_columns.hpp"

namespace hccc {

// Sets the options `time` and `amount` where they are not given, by the columns' names and kinds.
// Returns the notice that names them, or says what is missing. Throws if another option needs a
// column that was not found.
Notice detect_lead_columns(const ColumnFacts& facts, const IdColumns& ids,
                           const KindOfColumn& kind_of, Options& options);

}  // namespace hccc
