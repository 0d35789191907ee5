// The ends of a host's rows, on their way to becoming vertices. They are numbered in batches, so
// that the cache misses overlap, and so that a worker can number one while the host stages the
// next.
#pragma once

#include "graph/id_tables.hpp"

namespace hccc {

template <class Table, class List>
class StagedIds {
 public:
  explicit StagedIds(Context& context) : table_(context) {}

  // The ids that have a vertex.
  Table& table() { return table_; }
  const Table& table() const { return table_; }
  // Source, target, source, target and so on.
  List& staged() { return staged_; }

  // Copies one row's ids. Returns the bytes that are staged.
  std::size_t stage(auto source, auto target) {
    staged_.push_back(source);
    staged_.push_back(target);
    return staged_bytes();
  }
  std::size_t staged_bytes() const {
    const std::size_t words = staged_.size() * sizeof(std::uint64_t);
    if constexpr (kAreStrings) return words + staged_.bytes();
    return words;
  }

  // For a host without a worker. Gives a vertex for each staged id, and empties the stage.
  void intern_staged(Vector<VertexId>& ends) {
    intern(staged_, ends);
    staged_.clear();
  }

  // Makes the staged rows the ready ones. intern_ready() must not be running. Copying beats
  // swapping: writing row by row to memory that another core has read stalls on each cache line.
  void hand_over() {
    if constexpr (kAreStrings) {
      ready_.assign(staged_);
    } else {
      ready_ = staged_;
    }
    staged_.clear();
  }
  // May run on a worker, beside stage().
  void intern_ready(Vector<VertexId>& ends) { intern(ready_, ends); }

 private:
  static constexpr bool kAreStrings = std::is_same_v<List, StringList>;

  void intern(const List& ids, Vector<VertexId>& ends) {
    ends.resize(ids.size());
    table_.intern_all(ids, ends.data());
  }

  // The host writes one and a worker the others, so they do not share a cache line.
  alignas(64) List staged_;
  alignas(64) List ready_;
  Table table_;
};

using StagedIntegers = StagedIds<IntegerIds, Vector<std::int64_t>>;
using StagedStrings = StagedIds<StringIds, StringList>;

}  // namespace hccc
