// A SELECT whose plan is kept between calls, and whose rows can be taken one at a time. Like a
// prepared statement, it is planned anew when a table, a policy or the search path changes. Each
// role has plans of its own, since another extension may mask a table by role.
#pragma once

#include <span>
#include <string>

#include "postgres/finders/row_shape.hpp"

extern "C" {
#include <utils/plancache.h>
}

namespace hccc::pg {

enum class Planning {
  kAsUsual,
  // For plain index scans, and as if no table were small: it may grow while the plan is kept.
  kByIndex,
};

// The executor's parameters, as parameter_term() numbers them.
struct QueryParameters {
  std::vector<Oid> types;
  // Of the first ones.
  std::vector<Datum> values = {};
  // Whether to plan for these values, each time anew, which leaves other partitions unlocked.
  bool are_planned_for = false;
};

// Runs as the current role, in the active snapshot, read-only. After an error the server's own
// clean-up closes it.
class KeptQuery {
 public:
  KeptQuery(const Statement& statement, const QueryParameters& parameters, Planning planning);

  const PlannedStmt& plan() const;
  // Parameters count from 0. Between two runs, one may change only if no hash table or choice of
  // partitions is made from it.
  void set(std::size_t parameter, Datum value);
  // Starts from the first row.
  void run();
  // Passes on up to `most` rows, and returns false if it came to the end instead. What `on_row`
  // allocates from the server lasts for that row only.
  bool fetch(std::uint64_t most, const std::function<void(RowView)>& on_row);
  void close();
  // Runs it to its end, and closes it, also if `on_row` throws.
  void read_all(const std::function<void(RowView)>& on_row);

 private:
  CachedPlan* plan_ = nullptr;
  const char* sql_ = nullptr;
  ParamListInfo parameters_ = nullptr;
  QueryDesc* running_ = nullptr;
  MemoryContext row_memory_ = nullptr;
};

}  // namespace hccc::pg
