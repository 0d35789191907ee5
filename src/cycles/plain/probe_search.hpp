// The two-origin test for graphs that do not fit the processor's caches. It only decides, and may
// give up.
//
// Marks live in a small hash table, not in an array over all vertices, and lists are fetched ahead,
// so few steps wait for memory, and a thread's scratch space does not grow with the graph. A level
// that outgrows the table is cut short: a cycle found then is still a cycle, and if none is found
// the search starts again with a larger table.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

enum class Answer : std::uint8_t { kNoCycle, kCycle, kUnsure };

// The vertices from `first` up to, but without, `end`.
struct VertexRange {
  VertexId first = 0;
  VertexId end = 0;
  bool contains(VertexId v) const { return v - first < end - first; }
};

class alignas(64) ProbeSearch {
 public:
  // The table has at most 2^table_bits slots.
  ProbeSearch(const FreeGraph& free_graph, CycleRule rule, int table_bits, Context& context);

  // Is there a cycle through `v` among the free vertices? Unsure if the one it finds holds another
  // vertex of `doubtful`. The answer depends on the graph and the arguments alone.
  Answer test(VertexId v, VertexRange doubtful, bool expect_cycle);

 private:
  // Numbered as in TwoOriginSearch. A slot whose marks are both stale is empty.
  using Mark = std::uint32_t;
  struct Slot {
    VertexId vertex;
    Mark side[2];
  };
  struct Visit {
    VertexId vertex;
    Mark origin : 31;
    Mark doubtful : 1;  // whether the path to here holds a doubtful vertex
  };
  struct Side {
    Buffer<Visit> visits;
    std::size_t size = 0;
    std::size_t frontier = 0;
  };

  bool attempt(VertexId v, int bits, bool persist);
  Slot& slot_of(VertexId v);
  // How large a side may grow with its next level.
  std::size_t room_for(const Side& side);
  bool seed(VertexId v, int direction);
  std::uint64_t estimate_cost(int direction) const;
  template <bool kLastLevel>
  bool expand(int direction);
  bool meets(Mark other, Mark origin) const {
    return other == full_ || (other > full_ && other != origin);
  }
  void record_meeting(int direction, Visit from, VertexId at);

  const FreeGraph* free_;
  CycleRule rule_;
  int table_bits_;
  Meter meter_;
  Buffer<Slot> table_;
  Side sides_[2];
  int bits_ = 0;
  Mark blocked_ = 0;
  Mark full_ = 0;
  Mark next_mark_ = 1;
  VertexRange doubtful_;
  std::uint64_t work_limit_ = 0;
  bool cut_short_ = false;
  bool found_doubtful_ = false;
};

}  // namespace hccc
