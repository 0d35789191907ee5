// The one step that all time-ordered searches are made of.
//
// A search starts at a vertex that may sit anywhere on a ring. Seen from there, a ring is a first
// hop, the anchor, then hops in time order up to the ring's latest, at most one wrap back to its
// earliest, and hops in time order up to the anchor's time. The wrap is where the window is
// checked, and the only step that may change the amount freely.
//
// Of all trails that end with the same hop, the one with the latest anchor can do whatever the
// others can, so only that one goes on. A step therefore costs about the sum of the rows on both
// sides and never their product. This forgets one thing: which amount the anchor had. With a
// tolerance, a trail that has wrapped and comes home is thus only a candidate.
#pragma once

#include <algorithm>

#include "cycles/timed/timeline.hpp"
#include "cycles/walker.hpp"

namespace hccc {

using TrailIndex = std::uint32_t;
inline constexpr TrailIndex kNoTrail = ~TrailIndex{0};

struct Trail {
  HopIndex hop;
  VertexId end;       // the hop's target
  TrailIndex before;  // kNoTrail at the anchor
  HopIndex anchor;
  Rank anchor_time;
  // Trails of different origins do not replace each other, as long as there are at most two.
  VertexId origin;
  bool wrapped;
};

// The trail with the latest anchor, and the latest of another origin. Each is an index plus one.
struct Leaders {
  TrailIndex first = 0;
  TrailIndex second = 0;
};

// A stack of trails. To take a step, call prepare(), gather hops, then call extend().
class Trails {
 public:
  enum class Step {
    kMayWrap,
    kNoWrap,
    kOntoAnchor,  // from wrapped trails that are home, to a hop that could have been their anchor
  };

  Trails(const Timeline& timeline, WorkBudget& budget, Context& context)
      : timeline_(&timeline), budget_(&budget), context_(&context) {}

  TrailIndex size() const { return static_cast<TrailIndex>(trails_.size()); }
  const Trail& operator[](TrailIndex i) const { return trails_[i]; }
  Trail& operator[](TrailIndex i) { return trails_[i]; }
  void truncate(TrailIndex size) { trails_.resize(size); }
  void start(HopIndex anchor, VertexId origin);

  // `ends` all end at one vertex. Those of `barred_origin` are left out.
  void prepare(IndexRange ends, Step step, VertexId barred_origin = kNoVertex);
  void gather_edge(IndexRange edge);
  // The hops from `v` to each vertex that `accept` takes.
  template <class Accept>
  void gather_leaving(VertexId v, Accept accept);
  // How many hops from `v` are at a time that fits.
  std::size_t count_leaving(VertexId v) { return find_stretches(timeline_->leaving(v)); }
  // Pushes the trails that end with a gathered hop.
  IndexRange extend();

  // Sorts the trails from `begin` on, which must not have been extended, by their end.
  void group(TrailIndex begin);
  // The trails from `begin` on that have the same end, but none from `limit` on.
  IndexRange group_at(TrailIndex begin, TrailIndex limit) const;
  // False if `leaders` can do whatever the trail can.
  bool promote(TrailIndex trail, Leaders& leaders) const;

 private:
  // What a trail allows next: a time in [from, until) and an amount in [low, high).
  struct Offer {
    Rank from, until, low, high;
    TrailIndex trail;
    bool wrapped;
  };

  void push(const Trail& trail);
  Rank time_limit(const Trail& trail, bool wrapped) const;
  // Sets `stretches_`, and returns how many hops are in them.
  std::size_t find_stretches(std::span<const Timeline::Departure> departures);
  void plant_trees();
  std::size_t leaf_of(Rank amount) const;

  const Timeline* timeline_;
  WorkBudget* budget_;
  Context* context_;
  Vector<Trail> trails_;

  Step step_ = Step::kMayWrap;
  Vector<Offer> offers_;        // by `from`
  Vector<IndexRange> periods_;  // the times that any offer allows, ascending
  Vector<IndexRange> stretches_;
  Vector<Timeline::Departure> gathered_;
  // Two segment trees over the offers' amounts, interleaved: for trails that wrapped and not.
  Vector<Rank> bounds_;
  Vector<Leaders> trees_;
};

// Scans by time, unless many rows share few edges and only the earliest on each can matter.
template <class Accept>
void Trails::gather_leaving(VertexId v, Accept accept) {
  const std::span<const Timeline::Departure> departures = timeline_->leaving(v);
  const std::span<const VertexId> targets = timeline_->targets(v);
  const std::size_t rows = find_stretches(departures);
  if (!timeline_->rule().amounts_matter && targets.size() * offers_.size() * 2 < rows) {
    for (std::size_t i = 0; i < targets.size(); ++i) {
      budget_->spend(2);
      if (accept(targets[i])) gather_edge(timeline_->to_nth_target(v, i));
    }
    return;
  }
  for (const IndexRange stretch : stretches_) {
    for (const Timeline::Departure departure : departures.subspan(stretch.begin, stretch.size())) {
      budget_->spend(3);
      if (accept((*timeline_)[departure.hop].target)) gathered_.push_back(departure);
    }
  }
}

// Calls `attempt` for ever larger parts of [0, count) until it returns true. An easy answer then
// costs little at a vertex with a long history, and a hard one about the same.
template <class Attempt>
bool in_growing_parts(std::uint32_t count, std::uint64_t first_size, Attempt attempt) {
  for (std::uint64_t begin = 0, size = first_size; begin < count; begin += size, size *= 4) {
    const auto end = static_cast<std::uint32_t>(std::min<std::uint64_t>(begin + size, count));
    if (attempt(IndexRange{static_cast<std::uint32_t>(begin), end})) return true;
  }
  return false;
}

}  // namespace hccc
