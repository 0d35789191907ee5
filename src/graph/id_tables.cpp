#include "graph/id_tables.hpp"

#include <endian.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <cstring>

#include "base/error.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

// Lookups whose cache misses are in flight together.
constexpr std::size_t kLookupGroup = 64;
// Below this many ids the table stays in cache, and prefetching only costs.
constexpr VertexId kCachedIds = 1 << 15;

// The eight bytes from `start` on as a number that sorts like them.
std::uint64_t leading_bytes(std::string_view text, std::size_t start) {
  std::uint64_t key = 0;
  text.copy(reinterpret_cast<char*>(&key), sizeof key, start);
  return be64toh(key);
}

}  // namespace

VertexIndex::VertexIndex(Context& context)
    : context_(&context), seed_(scramble(Clock::now().time_since_epoch().count())), slots_(1) {}

Buffer<VertexId> places_in_order(const IdSpace& ids, Context& context) {
  Meter meter(context);
  Vector<VertexId> sorted = numbers_below(ids.size(), context);
  ids.sort(sorted);
  auto place = resident_buffer<VertexId>(sorted.size(), context);
  for (VertexId i = 0; i < sorted.size(); ++i) {
    place[sorted[i]] = i;
    meter.add(1);
  }
  return place;
}

void check_vertex_count(VertexId count) {
  if (count < kMaxVertices) return;
  throw Error(sqlstate::kProgramLimit,
              "the graph has more than " + std::to_string(kMaxVertices) + " vertices",
              "Select fewer edges with " + term::query() + ".");
}

void VertexIndex::grow() {
  check_vertex_count(size_);
  const std::size_t slot_count = std::max<std::size_t>(16, slots_.size() * 2);
  slots_ = {};
  slots_ = resident_buffer<VertexId>(slot_count, *context_);
  mask_ = slot_count - 1;
  // A sparse table has fewer collisions, and each collision is a mispredicted branch.
  const std::size_t room = slot_count <= (1U << 19) ? slot_count / 4 : slot_count / 2;
  room_ = static_cast<VertexId>(std::min<std::size_t>(room, kMaxVertices));
}

VertexId IntegerIds::add(std::int64_t id) {
  ids_.grow_to(std::size_t{size()} + 1);
  ids_[size()] = id;
  return index_.add([&](VertexId v) { return hash(ids_[v]); });
}

void IntegerIds::intern_all(std::span<const std::int64_t> ids, VertexId* vertices) {
  std::array<std::uint64_t, kLookupGroup> hashes;
  for (std::size_t start = 0; start < ids.size(); start += kLookupGroup) {
    const std::size_t count = std::min(kLookupGroup, ids.size() - start);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash(ids[start + i]);
      index_.prefetch(hashes[i]);
    }
    for (std::size_t i = 0; i < count && size() > kCachedIds; ++i) {
      start_loading(&ids_[std::min(index_.first_candidate(hashes[i]), size() - 1)]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t id = ids[start + i];
      const VertexId v = index_.find(hashes[i], [&](VertexId known) { return ids_[known] == id; });
      vertices[start + i] = v != kNoVertex ? v : add(id);
    }
  }
}

void IntegerIds::seal() {
  index_.discard();
  ids_.resize(size());
}

void IntegerIds::sort(std::span<VertexId> vertices) const {
  constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;
  sort_by_key(
      vertices, [&](VertexId v) { return static_cast<std::uint64_t>(ids_[v]) ^ kSignBit; },
      *context_);
}

std::uint64_t StringIds::hash(std::string_view id) const {
  return XXH3_64bits_withSeed(id.data(), id.size(), index_.seed());
}

VertexId StringIds::intern(std::string_view id, std::uint64_t id_hash) {
  const VertexId known = find(id, id_hash);
  if (known != kNoVertex) return known;
  ids_.push_back(id);
  return index_.add([&](VertexId v) { return hash(ids_[v]); });
}

void StringIds::intern_all(const StringList& ids, VertexId* vertices) {
  std::array<std::uint64_t, kLookupGroup> hashes;
  for (std::size_t start = 0; start < ids.size(); start += kLookupGroup) {
    const std::size_t count = std::min(kLookupGroup, ids.size() - start);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash(ids[start + i]);
      index_.prefetch(hashes[i]);
    }
    if (size() > kCachedIds) {
      const auto candidate = [&](std::size_t i) {
        return std::min(index_.first_candidate(hashes[i]), size() - 1);
      };
      for (std::size_t i = 0; i < count; ++i) ids_.prefetch_bounds(candidate(i));
      for (std::size_t i = 0; i < count; ++i) start_loading(ids_[candidate(i)].data());
    }
    for (std::size_t i = 0; i < count; ++i) vertices[start + i] = intern(ids[start + i], hashes[i]);
  }
}

// A radix sort on the first eight bytes after the common prefix, then comparisons within ties.
void StringIds::sort(std::span<VertexId> vertices) const {
  if (vertices.empty()) return;
  Meter meter(*context_);
  std::string_view prefix = ids_[vertices[0]];
  for (const VertexId v : vertices) {
    prefix = {prefix.begin(), std::ranges::mismatch(prefix, ids_[v]).in1};
    meter.add(prefix.size() + 1);
  }
  const auto key = [&](VertexId v) { return leading_bytes(ids_[v], prefix.size()); };
  sort_by_key(vertices, key, *context_);
  // The ids now lie all over the list.
  const auto key_at = [&](std::size_t i) {
    constexpr std::size_t kAhead = 16;
    if (i + 2 * kAhead < vertices.size()) {
      ids_.prefetch_bounds(vertices[i + 2 * kAhead]);
      start_loading(ids_[vertices[i + kAhead]].data() + prefix.size());
    }
    return key(vertices[i]);
  };
  for (std::size_t start = 0, end = 1; start < vertices.size(); start = end++) {
    const std::uint64_t tied = key(vertices[start]);
    for (; end < vertices.size() && key_at(end) == tied; ++end) meter.add(1);
    meter.add(1);
    interruptible_sort(vertices.subspan(start, end - start), *context_,
                       [&](VertexId a, VertexId b) { return ids_[a] < ids_[b]; });
  }
}

}  // namespace hccc
