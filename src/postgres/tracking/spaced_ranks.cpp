// hccc_store.spaced_ranks: keys for the members of a cover, so that few stored rows must change.
//
// The members that keep their key are a longest rising subsequence. The others spread evenly over
// the gaps between those. Where a gap is too narrow, the members after it give way until it fits.
#include <algorithm>
#include <optional>

#include "base/memory.hpp"
#include "postgres/server/call.hpp"
#include "postgres/server/datums.hpp"

namespace hccc::pg {
namespace {

using StoredRanks = Vector<std::optional<std::int64_t>>;

// Room for 20 members to enter at one spot, one after the other.
constexpr std::int64_t kRankSpacing = std::int64_t{1} << 20;

// The positions of a longest rising subsequence.
Vector<std::size_t> longest_rise(const StoredRanks& stored) {
  Vector<std::size_t> ends;  // of the rise of each length that ends lowest
  Vector<std::size_t> before(stored.size());
  for (std::size_t i = 0; i < stored.size(); ++i) {
    if (!stored[i]) continue;
    const auto end =
        std::ranges::lower_bound(ends, stored[i], {}, [&](std::size_t j) { return stored[j]; });
    if (end != ends.begin()) before[i] = *(end - 1);
    if (end == ends.end()) {
      ends.push_back(i);
    } else {
      *end = i;
    }
    service_interrupts();
  }
  for (std::size_t length = ends.size(); length > 1; --length)
    ends[length - 2] = before[ends[length - 1]];
  return ends;
}

Vector<std::int64_t> spaced_ranks(const StoredRanks& stored) {
  Vector<std::int64_t> ranks(stored.size());
  std::size_t done = 0;
  bool gave_way = false;
  for (const std::size_t kept : longest_rise(stored)) {
    const std::int64_t rank = stored[kept].value_or(0);
    const auto steps = static_cast<std::int64_t>(kept - done + 1);
    const std::int64_t step = done == 0 ? kRankSpacing : (rank - ranks[done - 1]) / steps;
    // Those that had to give way leave room, so that the next to enter do not move them again.
    gave_way = step < (gave_way ? kRankSpacing / 16 : 1);
    if (gave_way) continue;
    for (; done <= kept; ++done) ranks[done] = rank - step * static_cast<std::int64_t>(kept - done);
  }
  for (; done < ranks.size(); ++done) ranks[done] = done == 0 ? 0 : ranks[done - 1] + kRankSpacing;
  return ranks;
}

}  // namespace

HCCC_FUNCTION(hccc_spaced_ranks) {
  const MemoryScope memory = backend_memory();
  Datum* elements = nullptr;
  bool* nulls = nullptr;
  int count = 0;
  server([&] {
    deconstruct_array(PG_GETARG_ARRAYTYPE_P(0), INT8OID, sizeof(int64), true, TYPALIGN_DOUBLE,
                      &elements, &nulls, &count);
  });
  StoredRanks stored(count);
  for (int i = 0; i < count; ++i) {
    if (!nulls[i]) stored[i] = DatumGetInt64(elements[i]);
  }
  std::ranges::transform(spaced_ranks(stored), elements,
                         [](std::int64_t rank) { return Int64GetDatum(rank); });
  return array_datum(std::span(elements, count), INT8OID);
}

}  // namespace hccc::pg
