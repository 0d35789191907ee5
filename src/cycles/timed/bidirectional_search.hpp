// Decides whether a hop is on a ring, by breadth-first searches from both of its ends. It never
// misses a ring, but finds closed walks: under a tolerance one can visit a vertex twice, which
// leaves the hop undecided.
//
// Each direction has two frontiers: the paths before the break, and those past it. A ring's break
// is on one side of any meeting point, so the frontier before the break must reach the other
// direction's two. That makes two pairs, and in each the cheaper side grows. Under a tight rule the
// frontiers before the break die out at once, and the others are never needed. A path that an older
// one dominates is dropped, so an attempt looks at each hop a few times at most.
//
// Three things keep busy accounts cheap:
// - A first attempt takes only a few hops from each long list: its width. Rings that are plentiful
//   show up there, and later attempts take ever more.
// - A ring passes a hub once, so where both directions reach the same one, an attempt does not step
//   out of it.
// - Root hops on one edge that keep failing are ruled out in growing groups, with merged states.
#pragma once

#include <array>

#include "cycles/timed/stepper.hpp"

namespace hccc {

// Which rings a search looks for.
struct RingScope {
  // They start with these vertices, at least two, and the root hops lead from the first to the
  // second.
  std::span<const VertexId> path;
  // At least 2. If that is the path's length, they have no other vertex.
  CycleRule lengths;
  // By vertex, 1 for those that may follow the path. 0 for the path's own, unless it has only two.
  const std::uint8_t* is_open;
  // By hop, or null if all may be used. A root hop always may.
  const std::uint8_t* is_usable;
};

class BidirectionalSearch {
 public:
  enum class Outcome { kNone, kRing, kUndecided };

  BidirectionalSearch(const Timeline& timeline, WorkBudget& budget, Context& context);

  // Drops the first of `root_hops` for as long as it is on no ring. A path that is a whole
  // cycle is never undecided.
  Outcome find(const RingScope& scope, IndexRange& root_hops);
  // The ring that was found, from its root hop on. It need not be a shortest one.
  std::span<const VertexId> vertices() const { return vertices_; }
  std::span<const HopIndex> hops() const { return hops_; }

 private:
  using LabelIndex = std::uint32_t;
  static constexpr LabelIndex kNoLabel = ~LabelIndex{0};
  static constexpr LabelIndex kNotRemembered = kNoLabel - 1;
  // A frontier's number is its direction, plus this if it is after the break.
  static constexpr int kPastBreak = 2;

  // A path that is kept: its state, its last hop, and the label of the rest.
  struct Label {
    PathState state;
    VertexId vertex;
    HopIndex hop;
    LabelIndex parent;
    LabelIndex older;     // of the same frontier at the same vertex
    LabelIndex same_hop;  // the one remembered before it, of any frontier
    std::uint32_t depth;
    int frontier;
    // Of this label and the older ones.
    std::uint32_t count;
    Time least_late;
    Band amounts;
  };
  // A vertex that has labels, with the newest of each frontier.
  struct Visit {
    VertexId vertex;
    std::array<LabelIndex, 4> newest;
  };
  struct Level {
    IndexRange labels;
    bool is_crowded = false;  // whether some vertex has many
    std::uint64_t links = 0;  // that leave it, once they are counted
  };
  struct Attempt {
    std::size_t width;
    bool may_merge = true;
    // No step starts from this vertex.
    VertexId hub = kNoVertex;
  };

  Outcome settle(HopIndex root_hop);
  // These return true if the two directions met.
  bool widen(IndexRange root_hops, bool may_merge);
  bool begin(IndexRange root_hops, Attempt attempt);
  bool meet_in_the_middle();
  // Unset if it would take more than `most_work`.
  std::optional<bool> bypass_hub(std::uint64_t most_work);

  std::uint32_t depth(int frontier) const {
    return static_cast<std::uint32_t>(levels_[frontier].size() - 1);
  }
  // The frontier that limits how far a direction has got as a whole.
  int outer(int direction) const { return rule_->has_break() ? direction + kPastBreak : direction; }
  bool is_exhausted(int frontier) const {
    return levels_[frontier].back().labels.empty() &&
           levels_[frontier % kPastBreak][depth(frontier)].labels.empty();
  }
  // Past the break, the amounts of a frontier's next hops must be able to lead back to a root
  // hop's.
  Band next_amounts(int frontier) {
    const std::uint32_t steps = scope_.lengths.hop_limit - depth(frontier) - 1;
    if (frontier < kPastBreak || !rule_->amounts_matter() || steps > HopRule::kMostSteps)
      return HopRule::kAnyAmount;
    const int back = 1 - frontier % kPastBreak;
    std::vector<Band>& bands = root_amounts_[back];
    while (bands.size() <= steps) bands.push_back(rule_->within_steps(back, bands.back(), 1));
    return bands[steps];
  }
  void prepare(Level& level, int direction);
  std::uint64_t cost_of_growing(int frontier);
  // Takes a frontier one step on. Without `keep`, it only looks for a meeting.
  bool grow(int frontier, bool keep, std::span<const VertexId> only = {});
  bool expand(const Level& from, const Move& move, int frontier, bool keep);
  inline bool arrive(LabelIndex parent, const Link& link, const PathState& state, int frontier,
                     bool keep);
  bool meets(const Visit& visit, const PathState& state, int frontier, std::uint32_t depth);
  static bool may_hold(const std::uint64_t* filter, VertexId v) {
    return (filter[v % kFilterBits / 64] >> v % 64 & 1) != 0;
  }
  Visit* visit_of(VertexId v) {
    if (!may_hold(reached_filter_[kForward].data(), v) &&
        !may_hold(reached_filter_[kBackward].data(), v))
      return nullptr;
    return place_[v] < visits_.size() && visits_[place_[v]].vertex == v ? &visits_[place_[v]]
                                                                        : nullptr;
  }
  void keep_label(LabelIndex parent, const Link& link, const PathState& state, int frontier,
                  Visit* visit);
  LabelIndex newest_on_hop(HopIndex hop) const;
  void remember_hop(LabelIndex index);
  void trace();
  bool traced_a_ring();

  const Timeline* timeline_;
  const HopRule* rule_;
  WorkBudget* budget_;
  Context* context_;
  Stepper stepper_;

  RingScope scope_{};
  Attempt attempt_{};
  std::array<VertexId, 2> origin_{};
  // By direction and number of steps, the amounts within reach of a root hop's. Filled on demand.
  std::array<std::vector<Band>, 2> root_amounts_;
  Buffer<Label> labels_;
  LabelIndex label_count_ = 0;
  Vector<Visit> visits_;
  // By vertex and by hop. An entry that does not point back at its owner is stale.
  Buffer<std::uint32_t> place_;
  Buffer<LabelIndex> newest_on_hop_;
  std::array<Vector<Level>, 4> levels_;
  // The vertices that each direction has reached, and a Bloom filter of them with one bit each.
  std::array<Vector<VertexId>, 2> reached_;
  static constexpr VertexId kFilterBits = 1 << 16;
  std::array<std::array<std::uint64_t, kFilterBits / 64>, 2> reached_filter_{};
  bool is_crowded_ = false;

  // The step from `parent` along `link` reached the other direction's `label`.
  struct Meeting {
    LabelIndex parent;
    Link link;
    LabelIndex label;
  } meeting_{};
  Vector<VertexId> vertices_;
  Vector<HopIndex> hops_;
  Vector<LabelIndex> by_vertex_;
  Vector<PathState> states_;
};

}  // namespace hccc
