// Seeded random numbers. The standard distributions differ between libraries; these do not.
#pragma once

#include <cstdint>
#include <utility>

namespace hccc {

__extension__ using UInt128 = unsigned __int128;
__extension__ using Int128 = __int128;

// Multiplies, and folds the high half into the low one, so that every input bit reaches every
// output bit.
inline std::uint64_t fold_multiply(std::uint64_t a, std::uint64_t b) {
  const UInt128 product = static_cast<UInt128>(a) * b;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

inline std::uint64_t scramble(std::uint64_t value) {
  return fold_multiply(fold_multiply(value, 0x9e3779b97f4a7c15), 0xd1b54a32d192ed03);
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed + 1)) {}

  std::uint64_t next() { return scramble(state_ += 0xa0761d6478bd642f); }
  // In [0, bound).
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<UInt128>(next()) * bound) >> 64);
  }
  // In [0, 1).
  double unit() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  template <class Range>
  void shuffle(Range&& range) {
    for (std::size_t size = range.size(); size > 1; --size) {
      std::swap(range[size - 1], range[below(size)]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace hccc
