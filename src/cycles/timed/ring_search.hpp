// Finds, lists and counts rings: cycles whose rows obey a rule.
//
// The probe answers most questions by itself. Listing, and the probe's doubts, take a depth-first
// search from the anchors that the probe has not ruled out. It walks each path of vertices once,
// with all the trails along it, so parallel rows add no paths. Plain distances to the root prune
// it, and after a stretch without a ring it asks the probe whether its path can still close.
#pragma once

#include <deque>
#include <tuple>

#include "base/sorting.hpp"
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

  enum class Choice {
    // Follows from the cycle and the timeline alone.
    kQuickest,
    // Begins as early as any. Rows that are on no ring do not change it. It is for a rule with a
    // window, since it looks at all of the cycle's rows within one.
    kEarliest,
  };
  // Whether rows exist that make the cycle a ring, whatever is admitted or allowed.
  bool is_ring(std::span<const VertexId> cycle, Choice choice = Choice::kQuickest);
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

  // In ring_choice.cpp. The first leaves its rows in the probe, and the others in `chosen_`.
  bool choose_rows(std::span<const VertexId> cycle, IndexRange anchors);
  bool choose_rows_from(std::span<const VertexId> cycle, std::size_t start, IndexRange anchors);
  std::size_t choose_earliest_row(std::span<const VertexId> cycle, std::size_t known);
  void complete_from(std::span<const VertexId> cycle, std::size_t first);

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
  // Hops, with whether they are past the break, and where those of each edge end.
  Vector<std::pair<HopIndex, bool>> reached_;
  Vector<std::size_t> reached_ends_;
  Cycle vertices_;
  Vector<HopIndex> hops_;
};

// One search for each thread that the timeline is worth.
std::deque<RingSearch> search_for_each_lane(const std::shared_ptr<const Timeline>& timeline,
                                            CycleRule rule, Context& context);

// Calls `take(link, trail, broken)` for the hops after which a ring has at most `hops_left` more.
// The branches before the break come first.
template <class Take>
bool RingSearch::step_from(IndexRange branches, Move move, std::uint32_t hops_left, Take take) {
  const HopRule& rule = timeline_->rule();
  for (const Step step : {Step::kBeforeBreak, Step::kBreak, Step::kAfterBreak}) {
    if (step != Step::kBeforeBreak && !rule.has_break()) break;
    trails_.clear();
    for (std::uint32_t i = branches.begin; i < branches.end; ++i) {
      if (branches_[i].broken == (step == Step::kAfterBreak)) trails_.push_back(branches_[i].trail);
    }
    move.step = step;
    if (step == Step::kBreak)
      move.amounts = rule.within_steps(kBackward, anchor_amounts_, hops_left + 1);
    const auto take_usable = [&](std::uint32_t /*trail*/, const Link& link, const Trail& trail) {
      return (usable_.empty() || usable_[link.hop] != 0) &&
             take(link, trail, step != Step::kBeforeBreak);
    };
    // Trails that are more than a window apart share no hop. Merged, they would allow all between.
    if (!rule.times.empty() && trails_.size() >= Stepper::kManyTrails) {
      budget_.spend(trails_.size() * std::bit_width(trails_.size()));
      interruptible_sort(trails_, *context_, [](const Trail& a, const Trail& b) {
        return std::tie(a.early, a.late, a.amount) < std::tie(b.early, b.late, b.amount);
      });
    }
    for (std::span<Trail> rest = trails_; !rest.empty();) {
      const Time last = rule.latest_near(kForward, rest.front().early);
      const auto far = std::ranges::find_if(rest, [&](const Trail& t) { return t.early > last; });
      if (stepper_.step_all(move, branches_[branches.begin].to, {rest.begin(), far}, true,
                            take_usable))
        return true;
      rest = {far, rest.end()};
    }
  }
  return false;
}

}  // namespace hccc
