// Gathers the rows on short paths between two sets of vertices, by a breadth-first search from both
// ends. Once it has looked a hops ahead and b hops back, it holds every path of up to a + b hops,
// whatever the rule for rings. The end that will then have cost less goes next. So a hub or a long
// chain at one end gives way to the other, and the search ends soon after either runs out of rows.
#pragma once

#include "postgres/finders/row_finder.hpp"
#include "postgres/live/row_pool.hpp"

namespace hccc::pg {

class IndexWalk {
 public:
  // What the caller does if the search gives up.
  enum class Alternative {
    kLoad,
    // Reads the table in a way that needs less memory than load().
    kScan,
    // Nothing, so the search goes on at any cost.
    kNone,
  };
  struct Ends {
    Vector<VertexId> from;
    Vector<VertexId> to;
    // No path holds one of these.
    Vector<VertexId> avoided = {};
    // Whether a single row is a path.
    bool allows_one_hop = true;
    Alternative alternative = Alternative::kLoad;
  };
  static constexpr std::uint32_t kFar = UINT32_MAX;

  // Rows that are in the pool already are no part of any path.
  IndexWalk(RowFinder& finder, RowPool& pool, const Ends& ends, Context& context);

  // Both return false if no index serves, or going on would cost about as much as load().
  // Gathers every path of up to `hops` hops.
  bool gather(std::uint32_t hops) { return advance(hops, false); }
  // The same, but stops as soon as it holds the shortest paths.
  bool gather_shortest(std::uint32_t hops) { return advance(hops, true); }
  void load();

  // Whether it holds the paths of every length.
  bool is_complete() const { return is_complete_; }
  // Of the paths that are gathered, or kFar.
  std::uint32_t shortest();
  // The rows on walks of up to `hops` hops, which must have been gathered. They are the same
  // however they were, but for their order and for repeats.
  Vector<RowNumber> rows_within(std::uint32_t hops);
  // The rows of the one shortest path that has the lowest ids. There must be a path, and one vertex
  // to start from. If each hop has one row, they are in the path's order.
  Vector<RowNumber> rows_of_first_path();

 private:
  // The search from one end.
  struct Frontier {
    Vector<VertexId> origins;
    Vector<std::uint32_t> distance;  // by vertex
    std::uint32_t depth = 0;
    // The vertices at `depth`, of which `asked` have gone to the finder.
    Vector<VertexId> level;
    std::size_t asked = 0;
    Vector<VertexId> next_level;
    std::uint64_t level_work = 0;
    std::uint64_t earlier_work = 0;
    bool has_index = false;
    bool is_fetching = false;
    // Of the ids that the finder is at.
    Vector<Datum> parts;
    MemoryContext part_memory = nullptr;
  };
  enum Role : std::uint8_t { kFrom = 1, kTo = 2, kAvoided = 4 };

  bool advance(std::uint32_t hops, bool until_met);
  bool can_afford(std::uint64_t work);
  void ask(Side side);
  void step(Side side);
  bool is_usable(Edge edge) const;
  void measure();

  RowFinder* finder_;
  RowPool* pool_;
  Context* context_;
  RowNumber first_row_;
  bool allows_one_hop_;
  Alternative alternative_;
  // By vertex, for those that there were at the start.
  Vector<std::uint8_t> roles_;
  std::array<Frontier, 2> frontiers_;
  std::uint32_t met_at_ = kFar;
  bool is_complete_ = false;
  bool is_loaded_ = false;
  std::optional<std::uint64_t> budget_;
  // By side and vertex, over all rows of the pool. Empty if rows have come since.
  std::array<Vector<std::uint32_t>, 2> measured_;
  Adjacency successors_;
};

}  // namespace hccc::pg
