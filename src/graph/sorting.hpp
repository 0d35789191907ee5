// Sorts that a cancel can interrupt.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>

#include "graph/adjacency.hpp"
#include "graph/context.hpp"

namespace hccc {

template <class Range, class Less = std::less<>>
void interruptible_sort(Range&& range, Context& context, Less less = {}) {
  Meter meter(context);
  std::sort(range.begin(), range.end(), [&](const auto& a, const auto& b) {
    meter.add(1);
    return less(a, b);
  });
}

// A stable radix sort, ascending. Calls `key` once for each vertex.
void sort_by_key(std::span<VertexId> vertices, const std::function<std::uint64_t(VertexId)>& key,
                 Context& context);

// 0, 1, ..., count - 1.
Vector<VertexId> vertex_range(VertexId count, Context& context);

}  // namespace hccc
