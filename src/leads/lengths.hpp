// How many hops a lead may have.
#pragma once

#include <cstdint>

namespace hccc {

inline constexpr std::uint32_t kLongestLead = 32;

// Both are from 2 to kLongestLead.
struct LeadLengths {
  std::uint32_t least = 2;
  std::uint32_t most = 12;
};

}  // namespace hccc
