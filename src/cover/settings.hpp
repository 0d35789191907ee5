// How to solve for a cover, and the checks on that which need no data.
#pragma once

#include <optional>
#include <string_view>

#include "cycles/finder.hpp"
#include "graph/core.hpp"

namespace hccc {

enum class Algorithm {
  kAuto,
  kExact,
  kTdb,
  kTdbPlus,
  kTdbPlusPlus,
  kBur,
  kBurPlus,
  kDarcDv,
  kDarc,  // edge covers only
};

inline constexpr int kMaxEffort = 100;

struct SolverSettings {
  CycleRule rule;
  Algorithm algorithm = Algorithm::kAuto;
  VertexOrder order = VertexOrder::kDegree;
  // Unset means 1, or no limit on work if there is a deadline.
  std::optional<int> effort;
  // When the time limit, which counts from the start of the call, runs out.
  std::optional<Clock::time_point> deadline;
  // Whether the caller will read Solution::lower_bound.
  bool wants_bound = false;
};

// An unset `k` means no hop limit.
CycleRule make_cycle_rule(std::optional<std::int64_t> k, std::int64_t min_length);
Algorithm parse_vertex_algorithm(std::string_view name);
Algorithm parse_edge_algorithm(std::string_view name);
std::string_view algorithm_name(Algorithm algorithm);
Clock::time_point deadline_after(Clock::time_point start, double seconds);

}  // namespace hccc
