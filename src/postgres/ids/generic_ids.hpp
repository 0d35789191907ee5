// Ids of any type, through the type's own equality, hash and order.
#pragma once

#include <algorithm>

#include "postgres/ids/id_column.hpp"

namespace hccc::pg {

std::unique_ptr<IdColumn> make_generic_id_column(ColumnType type, Context& context);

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
