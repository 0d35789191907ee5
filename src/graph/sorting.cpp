#include "graph/sorting.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace hccc {

void sort_by_key(std::span<VertexId> vertices, const std::function<std::uint64_t(VertexId)>& key,
                 Context& context) {
  // Split in halves so that an entry takes 12 bytes, not 16.
  struct Entry {
    std::uint32_t low, high;
    VertexId vertex;
    std::uint64_t key() const { return std::uint64_t{high} << 32 | low; }
  };
  constexpr int kDigitBits = 10;
  constexpr std::uint64_t kDigitMask = (1U << kDigitBits) - 1;

  Meter meter(context);
  Buffer<Entry> from(vertices.size());
  std::uint64_t varying = 0;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const std::uint64_t value = key(vertices[i]);
    from[i] = {static_cast<std::uint32_t>(value), static_cast<std::uint32_t>(value >> 32),
               vertices[i]};
    varying |= value ^ from[0].key();
    meter.add(1);
  }
  auto to = resident_buffer<Entry>(vertices.size(), context);
  while (varying != 0) {
    const int shift = std::countr_zero(varying);
    varying &= ~(kDigitMask << shift);
    std::array<VertexId, kDigitMask + 1> next{};
    for (const Entry& entry : from) {
      ++next[entry.key() >> shift & kDigitMask];
      meter.add(1);
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), VertexId{0});
    for (const Entry& entry : from) {
      to[next[entry.key() >> shift & kDigitMask]++] = entry;
      meter.add(1);
    }
    std::swap(from, to);
  }
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    vertices[i] = from[i].vertex;
    meter.add(1);
  }
}

Vector<VertexId> vertex_range(VertexId count, Context& context) {
  Meter meter(context);
  Vector<VertexId> vertices;
  vertices.reserve(count);
  for (VertexId v = 0; v < count; ++v) {
    vertices.push_back(v);
    meter.add(1);
  }
  return vertices;
}

}  // namespace hccc
