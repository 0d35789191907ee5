// Finds, lists and counts the time-ordered cycles through a vertex.
//
// Finding is a breadth-first search over trails. Without a tolerance, cutting a loop out of a trail
// leaves a trail, so a shortest one that comes home is a simple cycle; and keeping two origins
// rules out the trails that leave and return through the same neighbour, as in TwoOriginSearch.
// With a tolerance the result is checked, and where it does not hold, the depth-first search
// decides.
//
// That search walks each path of vertices once, with all the trails along it, so parallel rows add
// no paths. Before it enters a deep branch, it asks the breadth-first search whether any trail can
// still come home.
#pragma once

#include "cycles/timed/hop_chooser.hpp"

namespace hccc {

class TimedSearch final : public CycleWalker {
 public:
  TimedSearch(std::shared_ptr<const Timeline> timeline, CycleRule rule, Context& context);
  TimedSearch(const TimedSearch&) = delete;
  TimedSearch& operator=(const TimedSearch&) = delete;

  void admit(VertexId v) override { state_[v] |= kAdmitted; }
  void expel(VertexId v) { state_[v] &= ~kAdmitted; }
  void expel_all() { std::ranges::fill(state_, 0); }
  bool walk(VertexId root, const CycleVisitor& visit) override;
  CycleCount count(VertexId root, std::uint64_t most_work) override;

  bool is_ring(std::span<const VertexId> cycle) { return chooser_.choose(cycle); }
  // Finds a ring of two or more hops through `root`. It is a shortest one, but the search ends at
  // once with a ring of `short_enough` hops or fewer.
  bool find(VertexId root, std::uint32_t short_enough, Steering steering, Cycle& cycle);
  std::uint64_t work() const { return budget_.total(); }

 private:
  static constexpr std::uint8_t kAdmitted = 1;
  static constexpr std::uint8_t kOnPath = 2;
  static constexpr std::uint8_t kNearHome = 4;

  // The trails that lead out of a path vertex, and the first of those that are still to be tried.
  struct Frame {
    IndexRange trails;
    TrailIndex next;
  };

  void begin(VertexId root, VertexId avoid);
  void enter(VertexId v);
  void leave();
  bool is_open(VertexId v) const { return state_[v] == kAdmitted && v != avoid_; }
  void start_trail(HopIndex anchor);
  // Sets `near_home_` to the root and the open vertices that reach it within `hops` without passing
  // `hub`. False if that takes more than `most_work`.
  bool find_near_home(VertexId hub, std::uint32_t hops, std::size_t most_work);
  // Pushes the trails that go one hop on, to vertices from which `hops_left` may do.
  void step_out(IndexRange ends, std::uint32_t hops_left);
  // Pushes the trails that go on to the root.
  void step_home(IndexRange ends);
  // One of the trails from `begin` on, all of them home, that may be a ring. Or kNoTrail.
  TrailIndex first_candidate(TrailIndex begin);
  void drop_beaten(TrailIndex begin);
  // Breadth first. `level` must be grouped. Leaves its trails on the stack.
  TrailIndex way_home(IndexRange level, std::uint32_t hops_left);
  // False if the trail's vertices are no simple cycle, or no ring.
  bool to_ring(TrailIndex home, Cycle& cycle);
  // Depth first. The visitor may lower `hop_limit_`.
  bool walk_paths(const CycleVisitor& visit);
  bool closes(IndexRange ends);
  bool try_last_vertices(const CycleVisitor& visit);

  std::shared_ptr<const Timeline> timeline_;
  CycleRule rule_;
  WorkBudget budget_;
  Trails trails_;
  HopChooser chooser_;
  Buffer<std::uint8_t> state_;
  VertexId avoid_ = kNoVertex;
  std::uint32_t hop_limit_ = 0;
  Cycle path_;
  Vector<Frame> frames_;
  // For the breadth-first search: two for each hop, for trails that wrapped and not.
  Buffer<Leaders> leaders_;
  Vector<std::size_t> led_;
  Cycle traced_;
  Vector<VertexId> near_home_;
};

}  // namespace hccc
