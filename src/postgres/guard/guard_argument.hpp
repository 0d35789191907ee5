// A guard's argument: one JSON object with the options, the lengths and check_existing.
#pragma once

#include <functional>

#include "api/analysis.hpp"
#include "postgres/guard/stored_trigger.hpp"

namespace hccc::pg {

struct GuardArgument {
  // Throws unless the trigger has one valid argument, or none.
  explicit GuardArgument(const StoredTrigger& guard);

  // All of it, as jsonb.
  Datum json;
  Analysis analysis;
  bool checks_existing_rows = true;
  // Whether a length is not given, and so counts more cycles than those of 3 to 5 hops.
  bool is_widened_by_default = false;
};

using Renaming = std::function<std::string(const std::string& column)>;

// The guard's argument, with what `rename` gives for each name of a column. That may throw.
const char* with_columns_renamed(const StoredTrigger& guard, const Renaming& rename);

// An argument that leaves nothing to defaults or to detection: it has both lengths, these ends, and
// each column spelt as in `columns`.
const char* spelt_out(const GuardArgument& argument, std::span<const std::string> columns,
                      const std::vector<std::string>& source,
                      const std::vector<std::string>& target);

}  // namespace hccc::pg
