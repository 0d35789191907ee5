// Sorts that a cancel can interrupt.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "base/context.hpp"

namespace hccc {

template <class Range, class Less = std::less<>>
void interruptible_sort(Range&& range, Context& context, Less less = {}) {
  Meter meter(context);
  std::sort(range.begin(), range.end(), [&](const auto& a, const auto& b) {
    meter.add(1);
    return less(a, b);
  });
}

// A stable radix sort, ascending. Calls `key` once for each item.
void sort_by_key(std::span<std::uint32_t> items,
                 const std::function<std::uint64_t(std::uint32_t)>& key, Context& context);

// 0, 1, ..., count - 1.
Vector<std::uint32_t> numbers_below(std::uint32_t count, Context& context);

}  // namespace hccc
