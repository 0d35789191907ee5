// Finds the columns that the user has not named. All that it finds becomes an id column or an
// option, so that naming those gives the same reading.
#pragma once

#include "api/analysis.hpp"
#include "columns/measure_columns.hpp"
#include "columns/value_facts.hpp"

namespace hccc {

struct DetectedEnds {
  IdColumns ids;
  // Set for a live check whose rows may be statements. It must not run.
  std::optional<Error> refusal = {};
};

// Comes first. For a statement, it sets the options `direction` and `amount`.
DetectedEnds detect_ends(const ColumnFacts& host_facts, const ValueFacts& values,
                         const ColumnNames& source, const ColumnNames& target, Analysis& analysis);

// Sets the option `currency`. For leads and the like, it also sets `time`, `amount` and `status`.
// Returns the notices about them.
std::vector<Notice> detect_values(const ColumnFacts& host_facts, const ValueFacts& values,
                                  const IdColumns& ids, bool detects_measures, Analysis& analysis);

// A step of detect_values. Sets the options `time` and `amount` where they are not given, by the
// columns' names and kinds. Returns the notice that names them, or says what is missing. Throws if
// another option needs a column that was not found.
Notice detect_lead_columns(const ColumnFacts& facts, const IdColumns& ids,
                           const KindOfColumn& kind_of, Options& options);

}  // namespace hccc
