// The oracle for graphs with too many cycles to list. It walks paths from one vertex at a time,
// pruned by distances, and shares no code with the engine.
#pragma once

#include "support/graphs.hpp"

namespace hccc::test {

struct Ruling {
  bool valid;
  bool all_needed;
};

// For cycles of 3 to k hops. Ids must be small and not negative.
Ruling referee(const EdgeList& edges, const IdSet& cover, std::uint32_t k);

}  // namespace hccc::test
