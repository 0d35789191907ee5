// Running a SELECT, and looking at what the planner makes of it.
#pragma once

#include <array>

#include "postgres/input/row_source.hpp"

namespace hccc::pg {

// Rows of two values that are passed by value. Noting one down needs no from_server() and no
// indirect call.
struct HeldEnds {
  static constexpr std::size_t kMostRows = 256;

  bool try_to_hold(const Datum* values, const bool* nulls) noexcept {
    if (count == room || nulls[0] || nulls[1]) return false;
    ends[count] = values[0];
    ends[count + 1] = values[1];
    count += 2;
    return true;
  }

  std::size_t count = 0;
  std::size_t room = 0;
  std::array<Datum, 2 * kMostRows> ends{};
};

// Runs a SELECT read-only, and passes each row to `on_row`, unless `held` takes it. Ends early once
// `on_row` sets `*stop`.
void stream_rows(const Statement& statement, const RowSource::OnRow& on_row,
                 const bool* stop = nullptr, HeldEnds* held = nullptr);
// The same for a plan that was made from `sql` in this call.
void stream_plan(PlannedStmt* plan, const std::string& sql, const RowSource::OnRow& on_row);

// `look` gets the rewritten queries and the plan, which last until it returns. It runs inside
// server().
void inspect_plan(const Statement& statement,
                  const std::function<void(List* queries, const PlannedStmt& planned)>& look);

// Call these through server().

// Whether the plan only filters stored tables of this server.
bool is_scan_of_tables(const Plan* plan);
// Whether it calls no volatile function, and has no subquery that runs by itself.
bool has_steady_expressions(List* queries, const PlannedStmt& planned);

}  // namespace hccc::pg
