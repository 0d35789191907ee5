#include "graph/tuple_ids.hpp"

#include <cstring>

#include "base/sorting.hpp"

namespace hccc {

VertexId TupleIds::intern(std::span<const VertexId> tuple) {
  if (is_single()) return tuple[0];
  return tuples_.intern({reinterpret_cast<const char*>(tuple.data()), tuple.size_bytes()});
}

VertexId TupleIds::part(VertexId v, std::size_t which) const {
  if (is_single()) return v;
  VertexId number = 0;
  std::memcpy(&number, tuples_[v].data() + which * sizeof number, sizeof number);
  return number;
}

// One stable sort for each part, from the last to the first.
void TupleIds::sort(std::span<VertexId> vertices) const {
  if (is_single()) return parts_[0]->sort(vertices);
  for (std::size_t which = parts_.size(); which-- > 0;) {
    const Buffer<VertexId> rank = places_in_order(*parts_[which], *context_);
    sort_by_key(
        vertices, [&](VertexId v) { return rank[part(v, which)]; }, *context_);
  }
}

std::string TupleIds::text(VertexId v) const {
  std::string text;
  for (std::size_t which = 0; which < parts_.size(); ++which) {
    text.append(which > 0 ? ", " : "").append(parts_[which]->text(part(v, which)));
  }
  return text;
}

}  // namespace hccc
