// What every SQL function starts with: its arguments, the memory cap and the link to the backend.
#pragma once

#include "api/inquiry.hpp"
#include "base/memory.hpp"
#include "postgres/server/arguments.hpp"

namespace hccc::pg {

// The backend as the engine sees it.
Host backend_host(const Options& options);

// Declare it first, so that it outlives everything that it counts.
struct Call {
  // Makes every check that needs no table.
  Call(FunctionCallInfo fcinfo, Question question);
  ~Call();

  MemoryScope memory;
  Arguments arguments;
  Inquiry inquiry;
  Context context;
};

}  // namespace hccc::pg
