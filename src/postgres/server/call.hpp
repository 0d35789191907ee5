// What every SQL function starts with: its arguments, the memory cap and the link to the backend.
#pragma once

#include "cover/request.hpp"
#include "postgres/server/options.hpp"

namespace hccc::pg {

// Declare it first, so that it outlives everything that it counts.
struct Call {
  explicit Call(FunctionCallInfo fcinfo);
  ~Call();

  CycleRule rule() const;
  Request request(Algorithm (*parse_algorithm)(std::string_view) = parse_vertex_algorithm) const;

  Clock::time_point start = Clock::now();
  MemoryScope memory;
  Arguments arguments;
  Options options;
  Context context;
};

}  // namespace hccc::pg
