// Tests a batch of vertices at once, on several threads, ahead of a pass that takes them in turn.
//
// Each is tested as if all before it in the batch were admitted. A vertex that is on no ring then
// is on none when its turn comes, and a ring that is found stands if its vertices were admitted
// after all. So the pass decides what it would have decided alone.
#pragma once

#include <deque>

#include "cycles/timed/ring_search.hpp"

namespace hccc {

class BatchSearch {
 public:
  // Beyond this hop limit, a search needs the plain finder to rule out long detours.
  static constexpr std::uint32_t kMostHops = 16;

  BatchSearch(const std::shared_ptr<const Timeline>& timeline, CycleRule rule, Context& context);

  void admit(VertexId v);
  // A ring through each vertex, or an empty one. Leaves none of the batch admitted.
  Vector<Cycle> test(std::span<const VertexId> batch);
  std::size_t batch_size() const { return std::clamp(timeline_->vertex_count() / 64, 4U, 1024U); }

 private:
  const Timeline* timeline_;
  CycleRule rule_;
  Context* context_;
  std::deque<RingSearch> searches_;
};

}  // namespace hccc
