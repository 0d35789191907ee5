// Finds, lists and counts rings: cycles whose rows obey a rule.
//
// The probe answers most questions by itself. Listing, and the probe's doubts, take a depth-first
// search from the anchors that the probe has not ruled out. It walks each path of vertices once,
// with all the trails along it, so parallel rows add no paths. Plain distances to the root prune
// it, and after a stretch without a ring it asks the probe whether its path can still close.
#pragma once

#include "cycles/timed/ring_probe.hpp"

namespace hccc {

class alignas(64) RingSearch final : public CycleWalker {
 public:
  RingSearch(std::shared_ptr<const Timeline> timeline, CycleRule rule, Context& context);
  RingSearch(const RingSearch&) = delete;
  RingSearch& operator=(const RingSearch&) = delete;

  void admit(VertexId v) override { state_[v] |= kAdmitted; }
  void expel(VertexId v) { state_[v] &= ~kAdmitted; }
  void admit_all() { std::ranges::fill(state_, kAdmitted); }
  void expel_all() { std::ranges::fill(state_, 0); }
  // Once this is called, rings use only the edges that were allowed, besides the one asked for.
  void allow(Edge edge, bool allowed);
  void forbid_all_edges() { usable_ = Buffer<std::uint8_t>(timeline_->size() + 1); }

  bool walk(VertexId root, const CycleVisitor& visit) override;
  CycleCount count(VertexId root, std::uint64_t most_work) override;
  WorkBudget& budget() override { return budget_; }

  // Whether rows exist that make the cycle a ring, whatever is admitted or allowed. The choice of
  // rows follows from the cycle and the timeline alone.
  bool is_ring(std::span<const VertexId> cycle);
  // These find a ring of two or more hops. It is a shortest one, but the search ends at once with a
  // ring of `short_enough` hops or fewer.
  bool find(VertexId root, std::uint32_t short_enough, Steering steering);
  // Only rings that start with one of `anchors`, which are on `edge`. Drops those that come before
  // the first such one.
  bool find(Edge edge, IndexRange& anchors, std::uint32_t short_enough);

  // The ring of the last call that succeeded: hops()[i] leaves vertices()[i].
  const Cycle& vertices() const { return vertices_; }
  std::span<const HopIndex> hops() const { return hops_; }
  std::uint64_t work() const { return budget_.total(); }

 private:
  static constexpr std::uint8_t kAdmitted = 1;
  static constexpr std::uint8_t kOnPath = 2;
  static constexpr std::uint8_t kAvoided = 4;

  // A trail that has stepped to `to`.
  struct Branch {
    VertexId to;
    bool broken;
    Trail trail;
  };
  // The branches out of a path vertex, and the first of those that are still to be tried.
  struct Frame {
    IndexRange branches;
    std::uint32_t next;
  };

  void begin(VertexId root, VertexId avoid);
  void enter(VertexId v);
  void leave();
  RingScope scope_of_path(std::uint32_t hop_limit) const;
  // Lowers `hop_limit_` below each ring that it finds. True once one is short enough.
  bool shorten(VertexId second, IndexRange& anchors, std::uint32_t short_enough);
  bool choose_rows(std::span<const VertexId> cycle, IndexRange anchors);

  // Visits the rings that start with the path's two vertices and one of `anchors`. False if the
  // visitor stopped it.
  bool explore(IndexRange anchors, bool exact_anchors, const CycleVisitor& visit);
  template <class Take>
  bool step_from(IndexRange branches, Move move, std::uint32_t hops_left, Take take);
  bool may_close(IndexRange branches);
  void branch_out(IndexRange branches);
  void grow_distances();
  void leave_dead_end(IndexRange anchors);

  std::shared_ptr<const Timeline> timeline_;
  CycleRule rule_;
  Context* context_;
  WorkBudget budget_;
  RingProbe probe_;
  Stepper stepper_;
  Buffer<std::uint8_t> state_;
  Buffer<std::uint8_t> usable_;  // by hop, or empty
  VertexId avoid_ = kNoVertex;
  std::uint32_t hop_limit_ = 0;

  Cycle path_;
  Band anchor_amounts_;
  Vector<Frame> frames_;
  Vector<Branch> branches_;
  Vector<Trail> trails_;
  std::uint64_t next_check_ = 0;

  // The root, then the admitted vertices that reach it, nearest first, and where each level ends.
  Vector<VertexId> near_home_;
  Vector<std::size_t> level_ends_;
  Buffer<std::uint32_t> distance_;  // 0 if unknown
  std::uint32_t radius_ = 0;        // kNoHopLimit once nothing else can reach the root
  std::uint64_t explored_ = 0;      // work that distances could have saved
  std::uint64_t next_growth_ = 0;

  Cycle turned_;
  Vector<HopIndex> chosen_;
  Cycle vertices_;
  Vector<HopIndex> hops_;
};

}  // namespace hccc
