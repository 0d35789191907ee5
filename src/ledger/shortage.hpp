// Tells the user what filled the memory, where that is better known than at the allocation.
#pragma once

#include "base/error.hpp"

namespace hccc {

// As opposed to memory that the system refused.
inline bool passes_cap(const Error& error) {
  return dynamic_cast<const OverMemoryCap*>(&error) != nullptr;
}

struct Shortage {
  // Empty if there is nothing to add.
  std::string cause;
  std::string hint;

  // Call it in the block that caught `error`.
  [[noreturn]] void rethrow(const Error& error) const {
    if (cause.empty() || !passes_cap(error)) throw;
    throw OverMemoryCap(cause + ": " + error.what(), hint);
  }
  template <class Body>
  auto blame(Body body) const {
    try {
      return body();
    } catch (const Error& error) {
      rethrow(error);
    }
  }
};

}  // namespace hccc
