// Decides whether a hop is on a ring, by breadth-first searches from both of its ends.
//
// Each direction has two fronts: trails before the break, and trails after it. A ring's break is on
// one side of any meeting point, so the front before the break must reach the other direction's
// two. That makes two pairs, and in each the cheaper side grows. Under a tight rule the fronts
// before the break die out at once, and the others are never needed. A trail that an older one
// covers is dropped, so a probe looks at each hop a few times at most.
//
// Three things keep busy accounts cheap:
// - A first attempt takes only a few hops from each long list. Rings that are plentiful show up
//   there, and later attempts take ever more.
// - A ring passes a hub once, so where both directions reach the same one, an attempt goes round
// it.
// - Anchors on one edge that keep failing are ruled out in growing groups, under a rule that is
//   lenient enough for all of them.
//
// The probe finds closed walks. Under a tolerance one can visit a vertex twice, and leave a doubt.
#pragma once

#include <array>

#include "cycles/timed/stepper.hpp"

namespace hccc {

// Which rings a probe looks for.
struct RingScope {
  // They start with these vertices, at least two, and the anchors lead from the first to the
  // second.
  std::span<const VertexId> path;
  // At least 2. If that is the path's length, they have no other vertex.
  CycleRule lengths;
  // By vertex, 1 for those that may follow the path. 0 for the path's own, unless it has only two.
  const std::uint8_t* is_open;
  // By hop, or null if all may be used. An anchor always may.
  const std::uint8_t* is_usable;
};

class RingProbe {
 public:
  enum class Outcome { kNone, kRing, kDoubt };

  RingProbe(const Timeline& timeline, WorkBudget& budget, Context& context);

  // Drops the first of `anchors` for as long as it is on no ring. There is no doubt about a path
  // that is a whole cycle.
  Outcome find(const RingScope& scope, IndexRange& anchors);
  // The ring that was found, from its anchor on. It need not be a shortest one.
  std::span<const VertexId> vertices() const { return vertices_; }
  std::span<const HopIndex> hops() const { return hops_; }

 private:
  using LabelIndex = std::uint32_t;
  static constexpr LabelIndex kNoLabel = ~LabelIndex{0};
  static constexpr LabelIndex kNotRemembered = kNoLabel - 1;
  // A front's number is its direction, plus this if it is after the break.
  static constexpr int kBroken = 2;

  // A trail that is kept.
  struct Label {
    Trail trail;
    VertexId vertex;
    HopIndex hop;
    LabelIndex parent;
    LabelIndex older;     // of the same front at the same vertex
    LabelIndex same_hop;  // the one remembered before it, of any front
    std::uint32_t depth;
    int front;
    // Of this label and the older ones.
    std::uint32_t count;
    Time least_late;
    Band amounts;
  };
  // A vertex that has labels, with the newest of each front.
  struct Stop {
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
    VertexId wall = kNoVertex;
  };

  Outcome settle(HopIndex anchor);
  // These return true if the two directions met.
  bool widen(IndexRange anchors, bool may_merge);
  bool begin(IndexRange anchors, Attempt attempt);
  bool meet_in_the_middle();
  // Unset if it would take more than `most_work`.
  std::optional<bool> go_round_wall(std::uint64_t most_work);

  std::uint32_t depth(int front) const {
    return static_cast<std::uint32_t>(levels_[front].size() - 1);
  }
  // The front that limits how far a direction has got as a whole.
  int outer(int direction) const { return rule_->has_break() ? direction + kBroken : direction; }
  bool is_exhausted(int front) const {
    return levels_[front].back().labels.empty() &&
           levels_[front % kBroken][depth(front)].labels.empty();
  }
  // Past the break, the amounts of a front's next hops must be able to lead back to an anchor's.
  Band next_amounts(int front) const {
    if (front < kBroken) return HopRule::kAnyAmount;
    return rule_->within_steps(1 - front % kBroken, anchor_amounts_,
                               scope_.lengths.hop_limit - depth(front) - 1);
  }
  std::uint64_t cost_of_growing(int front);
  // Takes a front one step on. Without `keep`, it only looks for a meeting.
  bool grow(int front, bool keep, std::span<const VertexId> only = {});
  bool expand(const Level& from, const Move& move, int front, bool keep);
  inline bool arrive(LabelIndex parent, const Link& link, const Trail& trail, int front, bool keep);
  bool meets(const Stop& stop, const Trail& trail, int front, std::uint32_t depth);
  static bool sieve_has(const std::uint64_t* sieve, VertexId v) {
    return (sieve[v % kSieveBits / 64] >> v % 64 & 1) != 0;
  }
  Stop* stop_at(VertexId v) {
    if (!sieve_has(sieve_[kForward].data(), v) && !sieve_has(sieve_[kBackward].data(), v))
      return nullptr;
    return place_[v] < stops_.size() && stops_[place_[v]].vertex == v ? &stops_[place_[v]]
                                                                      : nullptr;
  }
  void keep_label(LabelIndex parent, const Link& link, const Trail& trail, int front, Stop* stop);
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
  Band anchor_amounts_;
  Buffer<Label> labels_;
  LabelIndex label_count_ = 0;
  Vector<Stop> stops_;
  // By vertex and by hop. An entry that does not point back at its owner is stale.
  Buffer<std::uint32_t> place_;
  Buffer<LabelIndex> newest_on_hop_;
  std::array<Vector<Level>, 4> levels_;
  // The vertices that each direction has reached, and a bit for each, which others may share.
  std::array<Vector<VertexId>, 2> reached_;
  static constexpr VertexId kSieveBits = 1 << 16;
  std::array<std::array<std::uint64_t, kSieveBits / 64>, 2> sieve_{};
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
  Vector<Trail> trails_;
};

}  // namespace hccc
