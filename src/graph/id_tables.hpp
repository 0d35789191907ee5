// Turns users' ids into dense vertex numbers, in order of first sight. Those numbers depend on the
// row order, so nothing may be decided by them: IdSpace::sort gives the repeatable order.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/random.hpp"
#include "base/string_list.hpp"
#include "graph/adjacency.hpp"

namespace hccc {

// What the engine needs to know about ids.
class IdSpace {
 public:
  virtual ~IdSpace() = default;
  virtual VertexId size() const = 0;
  // Into a total order that depends on the ids alone.
  virtual void sort(std::span<VertexId> vertices) const = 0;
  // For messages.
  virtual std::string text(VertexId v) const = 0;
};

// By vertex, its place in the order of the ids.
Buffer<VertexId> places_in_order(const IdSpace& ids, Context& context);

// Throws if a graph with this many vertices can take no more.
void check_vertex_count(VertexId count);

// An open-addressing index from hashes to vertices. The keys stay with its owner, so a slot takes 4
// bytes and the index grows without holding two copies.
class VertexIndex {
 public:
  explicit VertexIndex(Context& context);

  VertexId size() const { return size_; }
  // Differs from call to call, so that no choice of ids can make lookups slow.
  std::uint64_t seed() const { return seed_; }
  void prefetch(std::uint64_t hash) const { start_loading(&slots_[hash & mask_]); }
  // The vertex that a lookup compares with first, or kNoVertex.
  VertexId first_candidate(std::uint64_t hash) const { return slots_[hash & mask_] - 1; }

  template <class Matches>
  VertexId find(std::uint64_t hash, Matches matches) const {
    for (std::size_t at = hash & mask_; slots_[at] != 0; at = (at + 1) & mask_) {
      if (matches(slots_[at] - 1)) return slots_[at] - 1;
    }
    return kNoVertex;
  }

  // Adds vertex size(). `hash_of` must serve it and all earlier ones.
  template <class HashOf>
  VertexId add(HashOf hash_of) {
    if (size_ >= room_) {
      grow();
      Meter meter(*context_);
      std::array<std::uint64_t, 32> hashes;
      for (VertexId start = 0; start < size_; start += hashes.size()) {
        const VertexId count = std::min<VertexId>(hashes.size(), size_ - start);
        for (VertexId i = 0; i < count; ++i) prefetch(hashes[i] = hash_of(start + i));
        for (VertexId i = 0; i < count; ++i) place(hashes[i], start + i);
        meter.add(count);
      }
    }
    place(hash_of(size_), size_);
    return size_++;
  }

  // Frees the slots. Only size() works afterwards.
  void discard() { slots_ = {}; }

 private:
  void grow();
  void place(std::uint64_t hash, VertexId v) {
    std::size_t at = hash & mask_;
    while (slots_[at] != 0) at = (at + 1) & mask_;
    slots_[at] = v + 1;
  }

  Context* context_;
  std::uint64_t seed_;
  Buffer<VertexId> slots_;  // a vertex plus one, or 0
  std::size_t mask_ = 0;
  VertexId size_ = 0;
  VertexId room_ = 0;
};

// Ids that fit 64 bits, in numeric order.
class IntegerIds final : public IdSpace {
 public:
  explicit IntegerIds(Context& context) : context_(&context), index_(context) {}

  VertexId find(std::int64_t id) const {
    return index_.find(hash(id), [&](VertexId v) { return ids_[v] == id; });
  }
  VertexId intern(std::int64_t id) {
    const VertexId v = find(id);
    return v != kNoVertex ? v : add(id);
  }
  // The same as one intern() for each, but overlaps the cache misses.
  void intern_all(std::span<const std::int64_t> ids, VertexId* vertices);
  // Ends interning and lookups, and frees the memory that they need.
  void seal();

  std::int64_t operator[](VertexId v) const { return ids_[v]; }
  VertexId size() const override { return index_.size(); }
  void sort(std::span<VertexId> vertices) const override;
  std::string text(VertexId v) const override { return std::to_string(ids_[v]); }

 private:
  std::uint64_t hash(std::int64_t id) const {
    return scramble(static_cast<std::uint64_t>(id) ^ index_.seed());
  }
  VertexId add(std::int64_t id);

  Context* context_;
  VertexIndex index_;
  Buffer<std::int64_t> ids_;
};

// Ids that are equal when their bytes are, in byte order.
class StringIds final : public IdSpace {
 public:
  explicit StringIds(Context& context) : context_(&context), index_(context) {}

  VertexId find(std::string_view id) const { return find(id, hash(id)); }
  VertexId intern(std::string_view id) { return intern(id, hash(id)); }
  void intern_all(const StringList& ids, VertexId* vertices);
  void seal() { index_.discard(); }

  std::string_view operator[](VertexId v) const { return ids_[v]; }
  VertexId size() const override { return index_.size(); }
  void sort(std::span<VertexId> vertices) const override;
  std::string text(VertexId v) const override { return std::string(ids_[v]); }

 private:
  std::uint64_t hash(std::string_view id) const;
  VertexId find(std::string_view id, std::uint64_t id_hash) const {
    return index_.find(id_hash, [&](VertexId v) { return ids_[v] == id; });
  }
  VertexId intern(std::string_view id, std::uint64_t id_hash);

  Context* context_;
  VertexIndex index_;
  StringList ids_;
};

}  // namespace hccc
