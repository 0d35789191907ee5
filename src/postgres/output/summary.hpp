// The row of hccc_summary, which a tracked cover's run has too.
#pragma once

#include <array>

#include "api/questions.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

using Summary = std::array<Field, 11>;
Summary summary_fields(const SqlCall& call, const CoverSummary& summary);

}  // namespace hccc::pg
