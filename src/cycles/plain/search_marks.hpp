// Two marks for each vertex, one for each side of a search.
//
// Marks only grow, and one below the search's first is from an earlier search, so nothing is
// cleared in between. Most searches of a large graph touch a few hundred vertices, each of which
// would miss the cache in an array over all of them. So a search starts in a small hash table, and
// moves to that array only when it outgrows the table.
#pragma once

#include "graph/adjacency.hpp"

namespace hccc {

using Mark = std::uint32_t;
struct Marks {
  Mark side[2];
};

class SearchMarks {
 public:
  // The array of a graph with no more vertices than this stays in the cache.
  static constexpr VertexId kCachedVertices = 1 << 17;

  SearchMarks(VertexId vertex_count, Context& context)
      : vertex_count_(vertex_count), context_(&context) {}

  void begin(Mark first) {
    first_ = first;
    if (vertex_count_ <= kCachedVertices) {
      if (all_.empty()) make_array();
    } else if (table_.empty()) {
      table_ = Buffer<Slot>(kSlots);
    }
    room_ = table_.size() / 2;
  }
  // Call it before up to `count` further vertices are marked. It invalidates references.
  void reserve(std::size_t count) {
    if (room_ > count) {
      room_ -= count;
    } else if (room_ > 0) {
      if (all_.empty()) make_array();
      room_ = 0;
      for (const Slot& slot : table_) {
        if (is_taken(slot)) all_[slot.vertex] = slot.marks;
      }
    }
  }
  // The reference holds until the next lookup.
  Marks& operator[](VertexId v) {
    if (room_ == 0) return all_[v];
    std::size_t at = v * 0x9e3779b1U >> (32 - kSlotBits);
    while (is_taken(table_[at]) && table_[at].vertex != v) at = (at + 1) % kSlots;
    table_[at].vertex = v;
    return table_[at].marks;
  }
  void prefetch(std::span<const VertexId> vertices) const {
    if (room_ > 0 || table_.empty()) return;
    for (const VertexId v : vertices) start_loading(&all_[v]);
  }

 private:
  static constexpr int kSlotBits = 13;
  static constexpr std::size_t kSlots = 1 << kSlotBits;
  struct Slot {
    VertexId vertex;
    Marks marks;
  };

  void make_array() { all_ = resident_buffer<Marks>(vertex_count_, *context_); }
  bool is_taken(const Slot& slot) const {
    return std::max(slot.marks.side[0], slot.marks.side[1]) >= first_;
  }

  VertexId vertex_count_;
  Context* context_;
  Buffer<Marks> all_;
  Buffer<Slot> table_;
  Mark first_ = 0;
  // What the table can still take. It is 0 while the array holds the marks.
  std::size_t room_ = 0;
};

}  // namespace hccc
