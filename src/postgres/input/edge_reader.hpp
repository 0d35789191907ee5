// The path of a row from the executor to the engine.
#pragma once

#include "api/intake.hpp"
#include "postgres/input/lone_ids.hpp"
#include "postgres/input/row_source.hpp"

namespace hccc::pg {

// Runs a SELECT read-only, and passes each row to `on_row`. Ends early once that sets `*stop`.
void stream_rows(const Statement& statement, const RowSource::OnRow& on_row,
                 const bool* stop = nullptr);
// The same for a plan that was made from `sql` in this call.
void stream_plan(PlannedStmt* plan, const std::string& sql, const RowSource::OnRow& on_row);

// Passes rows to a function, as stream_rows does.
using RowScan = std::function<void(const RowSource::OnRow&)>;
// Sees every row, and says whether it counts. It tells the intake of those that do not.
using RowFilter = std::function<Taken(const Datum* values, const bool* nulls)>;

// The first two columns of each row are its ends. Without `filter`, rows count that have both.
// `lone_ids`, if given, takes the rows that have just one.
void read_edges(const RowScan& scan, const RowFilter& filter, LoneIds* lone_ids, IdColumn& ids,
                Intake& intake, Context& context);

}  // namespace hccc::pg
