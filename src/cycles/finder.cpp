#include "cycles/finder.hpp"

namespace hccc {

void CycleFinder::release_all(std::span<const VertexId> vertices) {
  for (const VertexId v : vertices) release(v);
}

void CycleFinder::release_unneeded(std::span<const VertexId> vertices, Context& context) {
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (!find(vertices[i])) release(vertices[i]);
    context.set_progress(i);
  }
}

void CycleFinder::prune(std::span<const VertexId> vertices) {
  for (const VertexId v : vertices) {
    if (!find(v)) release(v);
  }
}

Vector<VertexId> CycleFinder::cover() const {
  Vector<VertexId> vertices;
  for (VertexId v = 0, count = vertex_count(); v < count; ++v) {
    if (!is_free(v)) vertices.push_back(v);
  }
  return vertices;
}

}  // namespace hccc
