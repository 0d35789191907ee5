// The row of hccc_summary, which a tracked cover's run has too.
#pragma once

#include <array>
#include <cmath>

#include "api/questions.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

using Summary = std::array<Field, 11>;

inline Summary summary_fields(const SqlCall& call, const CoverSummary& summary) {
  const auto duration = [](double ms) { return Float8GetDatum(std::round(ms * 1000) / 1000); };
  return {bigint(summary.vertices),           bigint(summary.edges),
          bigint(summary.rows_skipped),       bigint(summary.cover_size),
          Float8GetDatum(summary.cover_cost), Float8GetDatum(summary.lower_bound),
          BoolGetDatum(summary.optimal),      duration(summary.load_ms),
          duration(summary.solve_ms),         duration(summary.bound_ms),
          bigint(call.memory.peak_bytes())};
}

}  // namespace hccc::pg
