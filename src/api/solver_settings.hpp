// An analysis in the engine's terms. For this folder only. analysis.cpp defines both.
#pragma once

#include "api/analysis.hpp"
#include "cover/settings.hpp"
#include "evidence/results.hpp"

namespace hccc {

// Both throw if the analysis cannot be served.
SolverSettings solver_settings_of(const Analysis& analysis);
RankBy rank_by_of(const Analysis& analysis);

}  // namespace hccc
