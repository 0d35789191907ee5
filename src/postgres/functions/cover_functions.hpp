// The steps that all functions which compute a vertex cover share.
#pragma once

#include <array>

#include "cover/solve.hpp"
#include "postgres/input/edge_table.hpp"
#include "postgres/output/results.hpp"

namespace hccc::pg {

// The call's request, once it is known that its algorithm can serve it.
Request cover_request(const Call& call);

// The columns of hccc_summary.
using Summary = std::array<Field, 11>;
Summary summary_fields(const Call& call, const EdgeTable& table, const Solved& solved);

}  // namespace hccc::pg
