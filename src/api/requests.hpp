// An inquiry in the engine's terms. For this folder only. inquiry.cpp defines both.
#pragma once

#include "api/inquiry.hpp"
#include "cover/request.hpp"
#include "evidence/results.hpp"

namespace hccc {

// Both throw if the inquiry cannot be served.
Request request_of(const Inquiry& inquiry);
RankBy rank_by_of(const Inquiry& inquiry);

}  // namespace hccc
