// The steps that all functions which compute a vertex cover share.
#pragma once

#include "cover/solve.hpp"
#include "postgres/edge_table.hpp"

namespace hccc::pg {

// The call's request, once it is known that its algorithm can serve it.
Request cover_request(const Call& call);

}  // namespace hccc::pg
