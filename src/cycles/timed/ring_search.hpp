// Finds, lists and counts rings: cycles whose rows obey a rule. Every answer is exact.
//
// The bidirectional search answers most questions by itself. Listing, and the hops that it leaves
// undecided, take a depth-first search, which can be exponential. That walks each path of vertices
// once, with the states of all its choices of rows, so parallel rows add no paths. Plain distances
// to the root prune it, and after a stretch without a ring it asks the bidirectional search whether
// its path can still close.
#pragma once

#include <deque>
#include <tuple>

#include "base/sorting.hpp"
#include "cycles/sampling/thinning.hpp"
#include "cycles/timed/bidirectional_search.hpp"

namespace hccc {

class alignas(64) RingSearch final : public CycleWalker {
 public:
  RingSearch(std::shared_ptr<const Timeline> timeline, CycleRule rule, Context& context);
  RingSearch(const RingSearch&) = delete;
  RingSearch& operator=(const RingSearch&) = delete;

  void admit(VertexId v) override { flags_[v] |= kAdmitted; }
  void expel(VertexId v) { flags_[v] &= ~kAdmitted; }
  void admit_all() { std::ranges::fill(flags_, kAdmitted); }
  void expel_all() { std::ranges::fill(flags_, 0); }
  // Once this is called, rings use only the edges that were allowed, besides the one asked for.
  void allow(Edge edge, bool allowed);
  void forbid_all_edges() { usable_ = Buffer<std::uint8_t>(timeline_->size() + 1); }

  bool walk(VertexId root, const CycleVisitor& visit) override;
  CycleCount count(VertexId root, std::uint64_t most_work) override;
  // Counts the rings through `root` in `thinning`. False if that takes over `most_work`.
  bool walk_thinned(VertexId root, Thinning& thinning, std::uint64_t most_work);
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
  // Only rings that start with one of `root_hops`, which are on `edge`. Drops those that come
  // before the first such one.
  bool find(Edge edge, IndexRange& root_hops, std::uint32_t short_enough);

  // The ring of the last call that succeeded: hops()[i] leaves vertices()[i].
  const Cycle& vertices() const { return vertices_; }
  std::span<const HopIndex> hops() const { return hops_; }
  std::uint64_t work() const { return budget_.total(); }

 private:
  static constexpr std::uint8_t kAdmitted = 1;
  static constexpr std::uint8_t kOnPath = 2;
  static constexpr std::uint8_t kAvoided = 4;

  // A way to extend the path to `to`. It is `broken` if it is past the break.
  struct Branch {
    VertexId to;
    bool broken;
    PathState state;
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
  bool shorten(VertexId second, IndexRange& root_hops, std::uint32_t short_enough);

  // In ring_choice.cpp. The first leaves its rows in `bfs_`, and the others in `chosen_`.
  bool choose_rows(std::span<const VertexId> cycle, IndexRange root_hops);
  bool choose_rows_from(std::span<const VertexId> cycle, std::size_t start, IndexRange root_hops);
  std::size_t choose_earliest_row(std::span<const VertexId> cycle, std::size_t known);
  void complete_from(std::span<const VertexId> cycle, std::size_t first);

  // Visits the rings that start with the path's two vertices and one of `root_hops`. False if the
  // visitor stopped it.
  bool explore(IndexRange root_hops, bool chooses_rows, const CycleVisitor& visit);
  template <class Take>
  bool step_from(IndexRange branches, Move move, std::uint32_t hops_left, Take take);
  bool may_close(IndexRange branches);
  void branch_out(IndexRange branches);
  IndexRange next_group(const Frame& frame) const;
  double appeal_of(VertexId v, std::size_t states) const;
  bool is_followed(VertexId v, std::size_t states);
  void grow_distances();
  void leave_dead_end(IndexRange root_hops);

  std::shared_ptr<const Timeline> timeline_;
  CycleRule rule_;
  Context* context_;
  WorkBudget budget_;
  BidirectionalSearch bfs_;
  Stepper stepper_;
  Buffer<std::uint8_t> flags_;
  Buffer<std::uint8_t> usable_;  // by hop, or empty
  VertexId avoid_ = kNoVertex;
  std::uint32_t hop_limit_ = 0;

  Cycle path_;
  Band root_amounts_;
  Vector<Frame> frames_;
  Vector<Branch> branches_;
  Vector<PathState> states_;
  std::uint64_t next_check_ = 0;
  Thinning* thinning_ = nullptr;

  // The root, then the admitted vertices that reach it, nearest first, and where each level ends.
  Vector<VertexId> near_root_;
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

// Calls `take(link, state, broken)` for the hops after which a ring has at most `hops_left` more.
// The branches before the break come first.
template <class Take>
bool RingSearch::step_from(IndexRange branches, Move move, std::uint32_t hops_left, Take take) {
  const HopRule& rule = timeline_->rule();
  for (const Step step : {Step::kBeforeBreak, Step::kBreak, Step::kAfterBreak}) {
    if (step != Step::kBeforeBreak && !rule.has_break()) break;
    states_.clear();
    for (std::uint32_t i = branches.begin; i < branches.end; ++i) {
      if (branches_[i].broken == (step == Step::kAfterBreak)) states_.push_back(branches_[i].state);
    }
    move.step = step;
    if (step == Step::kBreak)
      move.amounts = rule.within_steps(kBackward, root_amounts_, hops_left + 1);
    const auto take_usable = [&](std::uint32_t /*state*/, const Link& link,
                                 const PathState& state) {
      return (usable_.empty() || usable_[link.hop] != 0) &&
             take(link, state, step != Step::kBeforeBreak);
    };
    // States that are more than a window apart share no hop. Merged, they would allow all between.
    if (!rule.times.empty() && states_.size() >= Stepper::kManyStates) {
      budget_.spend(states_.size() * std::bit_width(states_.size()));
      interruptible_sort(states_, *context_, [](const PathState& a, const PathState& b) {
        return std::tie(a.early, a.late, a.amount) < std::tie(b.early, b.late, b.amount);
      });
    }
    for (std::span<PathState> rest = states_; !rest.empty();) {
      const Time last = rule.latest_near(kForward, rest.front().early);
      const auto far =
          std::ranges::find_if(rest, [&](const PathState& t) { return t.early > last; });
      if (stepper_.step_all(move, branches_[branches.begin].to, {rest.begin(), far}, true,
                            take_usable))
        return true;
      rest = {far, rest.end()};
    }
  }
  return false;
}

}  // namespace hccc
