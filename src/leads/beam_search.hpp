// Looks for the best ring through one hop.
//
// One beam of paths grows forward from the hop and one backward, and two paths that end at the same
// vertex make a ring. A path is rated like a ring, by how many as tight chance would make. The step
// at which two paths meet is not rated on the way, so it may be the ring's free step, or at a hub.
//
// Every ring that is returned is a simple cycle that meets the rule, with its exact score. It is
// the best one unless was_cut(), since the beams then hold every path that the rule allows.
#pragma once

#include <functional>

#include "leads/hop_lists.hpp"

namespace hccc {

// The limits of a search from one hop.
struct Breadth {
  // A path is dropped if chance makes more than 2^(slack + steps × per_step) as tight.
  float slack;
  float per_step;
  // The paths of each length in a beam.
  std::uint32_t width;
  // The most rows that are tried on each side of a path's last time, and of its last amount.
  std::uint32_t reach;
  // The most for growing the beams, and again for joining them.
  std::uint64_t work;
};

// What better leads have taken.
struct Taken {
  std::function<bool(HopNumber)> hop;
  std::function<bool(std::span<const HopNumber>)> cycle;
};

struct ScoredRing {
  double bits;
  // From the ring's first. They belong to the search, until its next call.
  std::span<const HopNumber> hops;
};

class BeamSearch {
 public:
  BeamSearch(const HopGraph& graph, LeadLengths lengths, Breadth breadth, Context& context);

  // `taken` may be null.
  std::optional<ScoredRing> best_through(HopNumber start, const Taken* taken);

  // Both cover all calls so far.
  std::uint64_t work() const { return meter_.total(); }
  bool was_cut() const { return was_cut_ || near_.was_cut(); }

 private:
  static constexpr std::uint32_t kNoPath = kNoVertex;

  // How far the times, or the amounts, of a path move.
  struct Spread {
    // The widest step, as a share of all ranks.
    float widest = 0;
    // 2 once a step has gone back.
    float ways = 1;

    // The chance that one step of random rows stays within both.
    float chance() const { return std::min(1.0F, ways * widest); }
  };

  struct Path {
    // The last hop, and the vertex that it reaches.
    HopNumber hop;
    VertexId end;
    Spread times;
    Spread amounts;
    float choices;
    // How many as tight chance makes, as a power of two.
    float expected;
    std::uint32_t parent;
    std::uint32_t steps;
  };

  template <bool kIsForward>
  void grow(Vector<Path>& beam, HopNumber start);
  template <bool kIsForward>
  void extend(Vector<Path>& beam, std::uint32_t parent);
  Spread after_step(Spread spread, RankRange from, RankRange to) const;
  bool passes(const Vector<Path>& beam, std::uint32_t path, VertexId v);
  void keep_best(Vector<Path>& beam);
  void join();
  void try_ring(std::uint32_t forward, std::uint32_t backward);
  bool is_spent();

  const HopGraph* graph_;
  LeadLengths lengths_;
  Breadth breadth_;
  float share_of_rank_;
  NearHops near_;
  Meter meter_;
  bool was_cut_ = false;

  // The rest belongs to one call.
  const Taken* taken_ = nullptr;
  std::uint64_t work_limit_ = 0;
  // By length, so that a path comes after its parent.
  Vector<Path> forward_;
  Vector<Path> backward_;
  // Where the longest paths of the growing beam begin, and what one more must not exceed.
  std::uint32_t longest_ = 0;
  float bound_ = 0;
  // A hash table of the backward paths, by their last vertex.
  Vector<std::uint32_t> buckets_;
  Vector<std::uint32_t> next_in_bucket_;
  double best_bits_ = 0;
  Vector<HopNumber> best_;
};

}  // namespace hccc
