// Decides in O(m) whether a vertex lies on a simple cycle of bounded length.
//
// v is on a cycle of 3..k hops exactly when an out-neighbour a reaches an in-neighbour b ≠ a in at
// most k − 2 hops without v: a shortest such walk is a simple path. So a breadth-first search
// starts from all out-neighbours at once, and each vertex keeps the first two distinct origins that
// reach it; one of them differs from any b. A second search does the same backwards from the
// in-neighbours, and the cheaper frontier grows until they meet with different origins. Where
// 2-cycles count, a = b is allowed and origins play no part.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

// One thread's scratch space. Several may search one FreeGraph while it does not change.
class TwoOriginSearch {
 public:
  TwoOriginSearch(const FreeGraph& free_graph, CycleRule rule, Context& context);

  // As CycleFinder::find.
  bool find(VertexId v, Cycle* cycle, Steering steering);
  std::uint64_t work() const { return meter_.total(); }

 private:
  // A mark below `blocked_` is from an earlier search, so marks are never cleared between searches.
  // Then come `blocked_`, `full_` (reached from two origins) and one value for each origin.
  using Mark = std::uint32_t;
  struct Marks {
    Mark side[2];
  };
  struct Visit {
    VertexId vertex;
    Mark origin;
    std::uint32_t parent;  // an index into the same side's visits, or kNoVertex
  };
  struct Side {
    Buffer<Visit> visits;
    std::size_t size = 0;
    std::size_t frontier = 0;  // where the deepest level starts
    std::uint64_t cost = 0;    // edges that leave the deepest level
  };
  // The visit `parent` on `direction`'s side stepped to `vertex`, which the other side has reached.
  struct Meeting {
    int direction;
    std::uint32_t parent;
    VertexId vertex;
    Mark origin;
  };

  void begin(VertexId v, VertexId avoid);
  bool seed(VertexId v, int direction);
  bool add_seeds(std::span<const VertexId> neighbours, int direction);
  std::size_t prepare(int direction, std::size_t at, std::size_t level_end, Random* random);
  template <bool kLastLevel>
  bool expand(int direction, Random* random);
  bool meets(Mark other, Mark origin) const {
    return other >= full_ && (other == full_ || other != origin);
  }
  void trace(VertexId v, Cycle& cycle) const;

  const FreeGraph* free_;
  CycleRule rule_;
  Meter meter_;
  Context* context_;
  Buffer<Marks> marks_;  // made by the first search
  Side sides_[2];
  Mark blocked_ = 0;
  Mark full_ = 0;
  Mark next_mark_ = 1;
  Meeting meeting_{};
};

}  // namespace hccc
