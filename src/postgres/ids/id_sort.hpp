// Sorts ids in their type's own order, with the server's sort. That compares abbreviated keys, and
// the fields of rows one by one, which is many times faster than calling the type's function.
#pragma once

#include <algorithm>
#include <span>

#include "graph/adjacency.hpp"
#include "postgres/ids/id_type.hpp"

namespace hccc::pg {

// How text in the fields of rows is ordered. The engine goes by bytes, as it does for text ids, so
// that no locale changes a cover. Collations under which different bytes are equal always apply.
enum class FieldOrder : std::uint8_t { kBytes, kCollated };

// `ids` are detoasted values of `type` by vertex, and take about `mean_bytes` each. Rows all have
// the same fields. False, with nothing done, if the type or one of its fields has no order.
bool sort_ids(std::span<VertexId> vertices, std::span<const Datum> ids, ColumnType type,
              FieldOrder order, std::size_t mean_bytes);

// For orders that the server or a user defines. Unlike std::sort, a merge sort stays within its
// bounds even if the order is inconsistent.
template <class Less>
void safe_sort(std::span<VertexId> vertices, Less less) {
  Vector<VertexId> merged(vertices.size());
  for (std::size_t run = 1; run < vertices.size(); run *= 2) {
    for (std::size_t start = 0; start < vertices.size(); start += 2 * run) {
      const auto at = [&](std::size_t i) { return vertices.data() + std::min(i, vertices.size()); };
      std::merge(at(start), at(start + run), at(start + run), at(start + 2 * run),
                 merged.data() + start, less);
    }
    std::ranges::copy(merged, vertices.begin());
  }
}

}  // namespace hccc::pg
