// Tests a run of vertices at once, on several threads, ahead of a pass that takes them in turn.
//
// Each is tested as if all before it in the run were admitted. A vertex that is on no ring then is
// on none when its turn comes, and a ring that is found stands if its vertices were admitted after
// all. So the pass decides what it would have decided alone.
#pragma once

#include <deque>

#include "cycles/timed/ring_search.hpp"

namespace hccc {

class RingScreen {
 public:
  // Beyond this hop limit, a search needs the plain finder to rule out long detours.
  static constexpr std::uint32_t kMostHops = 16;

  RingScreen(const std::shared_ptr<const Timeline>& timeline, CycleRule rule, Context& context);

  void admit(VertexId v);
  // A ring through each vertex, or an empty one. Leaves none of the run admitted.
  Vector<Cycle> test(std::span<const VertexId> run);
  // How many vertices a run should have.
  std::size_t run_length() const { return std::clamp(timeline_->vertex_count() / 64, 4U, 1024U); }

 private:
  const Timeline* timeline_;
  CycleRule rule_;
  Context* context_;
  std::deque<RingSearch> searches_;
};

}  // namespace hccc
