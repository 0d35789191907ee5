// Decides in O(m) whether a vertex lies on a simple cycle of bounded length.
//
// v is on a cycle of 3..k hops exactly when an out-neighbour a reaches an in-neighbour b ≠ a in at
// most k − 2 hops without v: a shortest such walk is a simple path. So a breadth-first search
// starts from all out-neighbours at once, and each vertex keeps the first two distinct origins that
// reach it; one of them differs from any b. A second search does the same backwards from the
// in-neighbours, and the cheaper frontier grows until they meet with different origins. Where
// 2-cycles count, a = b is allowed and origins play no part.
#pragma once

#include <array>

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"
#include "cycles/plain/search_marks.hpp"

namespace hccc {

// One thread's scratch space. Several may search one FreeGraph while it does not change.
class alignas(64) TwoOriginSearch final : public CycleSearch {
 public:
  TwoOriginSearch(const FreeGraph& free_graph, CycleRule rule, Context& context);

  bool find(VertexId v, Cycle* cycle, Steering steering) override;
  std::uint64_t work() const override { return meter_.total(); }

 private:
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

  // A place in the lists of a level's visits: `taken` entries into that of the visit `at`. Those
  // before `ready` have their place in the order, and are on their way into the cache.
  struct Cursor {
    std::size_t at;
    std::size_t taken;
    std::size_t ready;
    std::size_t end;
  };
  static constexpr std::size_t kVisitsAhead = 48;
  static constexpr std::size_t kBlock = 8;
  static constexpr std::size_t kSteps = 80;

  void begin(VertexId v, VertexId avoid);
  bool seed(VertexId v, int direction);
  bool add_seeds(std::span<const VertexId> neighbours, int direction);
  std::size_t gather(int direction, Cursor& cursor, Random* random);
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
  SearchMarks marks_;
  Side sides_[2];
  // The steps that `gather` has found: where each leads, and the visit that it leaves.
  std::array<VertexId, kSteps + kBlock> targets_{};
  std::array<std::uint32_t, kSteps + kBlock> parents_{};
  // A search's marks are these two, of which the second means "reached from two origins", and then
  // one for each origin.
  Mark blocked_ = 0;
  Mark full_ = 0;
  Mark next_mark_ = 1;
  Meeting meeting_{};
};

}  // namespace hccc
