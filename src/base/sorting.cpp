#include "base/sorting.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace hccc {

void sort_by_key(std::span<std::uint32_t> items,
                 const std::function<std::uint64_t(std::uint32_t)>& key, Context& context) {
  // Split in halves so that an entry takes 12 bytes, not 16.
  struct Entry {
    std::uint32_t low, high;
    std::uint32_t item;
    std::uint64_t key() const { return std::uint64_t{high} << 32 | low; }
  };
  constexpr int kDigitBits = 10;
  constexpr std::uint64_t kDigitMask = (1U << kDigitBits) - 1;

  Meter meter(context);
  Buffer<Entry> from(items.size());
  std::uint64_t varying = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::uint64_t value = key(items[i]);
    from[i] = {static_cast<std::uint32_t>(value), static_cast<std::uint32_t>(value >> 32),
               items[i]};
    varying |= value ^ from[0].key();
    meter.add(1);
  }
  if (items.size() <= 32) {
    // Stable, like the passes below, which would spend their time on empty counters.
    for (std::size_t i = 1; i < from.size(); ++i) {
      for (std::size_t j = i; j > 0 && from[j].key() < from[j - 1].key(); --j)
        std::swap(from[j], from[j - 1]);
    }
    varying = 0;
  }
  auto to = resident_buffer<Entry>(items.size(), context);
  while (varying != 0) {
    const int shift = std::countr_zero(varying);
    varying &= ~(kDigitMask << shift);
    std::array<std::uint32_t, kDigitMask + 1> next{};
    for (const Entry& entry : from) {
      ++next[entry.key() >> shift & kDigitMask];
      meter.add(1);
    }
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
    for (const Entry& entry : from) {
      to[next[entry.key() >> shift & kDigitMask]++] = entry;
      meter.add(1);
    }
    std::swap(from, to);
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = from[i].item;
    meter.add(1);
  }
}

Vector<std::uint32_t> numbers_below(std::uint32_t count, Context& context) {
  constexpr std::uint32_t kChunk = 1 << 16;
  Vector<std::uint32_t> items;
  items.reserve(count);
  while (items.size() < count) {
    const auto start = static_cast<std::uint32_t>(items.size());
    items.resize(start + std::min(kChunk, count - start));
    std::iota(items.begin() + start, items.end(), start);
    if (items.size() < count) context.poll();
  }
  return items;
}

}  // namespace hccc
