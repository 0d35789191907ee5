// Prints a seeded R-MAT graph (Chakrabarti, Zhan and Faloutsos, 2004) as tab-separated rows.
//
// Each row picks one quadrant of the adjacency matrix for each bit of an id, with probabilities
// 0.57, 0.19, 0.19 and 0.05. Rows may repeat. Ids are scrambled, so that they say nothing of
// degree. Usage: rmat ROWS [SEED]
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "base/random.hpp"

namespace {

// Draws the quadrants of six bits at once, by Walker's alias method.
class QuadrantTable {
 public:
  static constexpr int kBits = 6;

  QuadrantTable() {
    constexpr std::array kChance = {0.57, 0.19, 0.19, 0.05};
    std::vector<double> share(kSize, kSize);
    std::array<std::vector<std::uint32_t>, 2> by_share;  // below 1, and the others
    for (std::uint32_t i = 0; i < kSize; ++i) {
      for (int bit = 0; bit < kBits; ++bit) {
        share[i] *= kChance[(i >> (kBits + bit) & 1) * 2 + (i >> bit & 1)];
      }
      by_share[share[i] < 1 ? 0 : 1].push_back(i);
      slots_[i] = {0, i};
    }
    while (!by_share[0].empty() && !by_share[1].empty()) {
      const std::uint32_t small = by_share[0].back();
      const std::uint32_t large = by_share[1].back();
      by_share[0].pop_back();
      by_share[1].pop_back();
      slots_[small] = {static_cast<std::uint32_t>(share[small] * 0x1p32), large};
      share[large] -= 1 - share[small];
      by_share[share[large] < 1 ? 0 : 1].push_back(large);
    }
  }

  // The source's bits above the target's.
  std::uint32_t draw(std::uint64_t random) const {
    const std::uint32_t i = random % kSize;
    return random >> 32 < slots_[i].threshold ? i : slots_[i].alias;
  }

 private:
  static constexpr std::uint32_t kSize = 1 << 2 * kBits;
  struct Slot {
    std::uint32_t threshold;
    std::uint32_t alias;
  };
  std::array<Slot, kSize> slots_{};
};

// One-to-one on ids of `bits` bits.
std::uint64_t scrambled_id(std::uint64_t id, int bits) {
  const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
  id = (id * 0x9e3779b97f4a7c15 + 1) & mask;
  return (id ^ id >> (bits + 1) / 2) * 0xd1b54a32d192ed03 & mask;
}

}  // namespace

int main(int argc, char** argv) {
  const std::uint64_t rows = argc > 1 ? std::strtoull(argv[1], nullptr, 10) : 0;
  if (rows < 1000) {
    std::fputs("usage: rmat ROWS [SEED], with at least 1000 rows\n", stderr);
    return 2;
  }
  // About 60% of all ids get an edge, and this makes it about 35 rows for each of those.
  const int bits = static_cast<int>(std::lround(std::log2(static_cast<double>(rows) / 35 / 0.6)));
  const QuadrantTable table;
  hccc::Random random(argc > 2 ? std::strtoull(argv[2], nullptr, 10) : 1);
  std::array<char, 1 << 16> text{};
  char* end = text.data();
  for (std::uint64_t row = 1; row <= rows; ++row) {
    std::uint64_t source = 0;
    std::uint64_t target = 0;
    for (int bit = 0; bit < bits; bit += QuadrantTable::kBits) {
      const std::uint64_t drawn = table.draw(random.next());
      source |= drawn >> QuadrantTable::kBits << bit;
      target |= drawn % (1 << QuadrantTable::kBits) << bit;
    }
    end = std::to_chars(end, end + 20, scrambled_id(source, bits)).ptr;
    *end++ = '\t';
    end = std::to_chars(end, end + 20, scrambled_id(target, bits)).ptr;
    *end++ = '\n';
    const std::size_t size = end - text.data();
    if (size + 64 < text.size() && row < rows) continue;
    if (std::fwrite(text.data(), 1, size, stdout) != size) return 1;
    end = text.data();
  }
  return 0;
}
