// Thins a long list by a flag for each item.
#pragma once

#include <cstdint>
#include <span>

#include "base/context.hpp"
#include "base/memory.hpp"

namespace hccc {

// Keeps, in their order, the items whose flag is 1. The others' must be 0, which spares a branch.
template <class T>
void keep_flagged(Vector<T>& items, std::span<const std::uint8_t> flags, Meter& meter) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[kept] = items[i];
    kept += flags[i];
    meter.add(1);
  }
  items.resize(kept);
}

}  // namespace hccc
