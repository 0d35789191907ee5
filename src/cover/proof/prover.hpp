// Raises a lower bound until it meets the best cover, in as many instalments as the caller likes.
//
// It keeps a pool of cycles, taken from the finder only. First the pool's linear relaxation is
// solved, and the cycles that its solution misses are added, until that stalls. Then the pool is
// solved in whole numbers. A solution cheaper than the best cover either misses cycles, which are
// added, or is a better cover. Given enough budget, the bound and the cover meet.
#pragma once

#include <memory>

#include "cover/budget.hpp"
#include "cover/proof/cost_scale.hpp"

namespace hccc {

// Every call needs a valid and minimal cover blocked in the finder, and leaves one. No cover may
// cost more than the first.
class Prover {
 public:
  // Starts with the bound from disjoint cycles, and leaves the cover as it is.
  Prover(Problem& problem, Deadline deadline, Context& context);
  ~Prover();

  // May find a cheaper cover. False if the memory cap leaves no room to go on.
  bool advance(Budget& budget);

  // No cover costs less.
  double bound() const { return scale_.to_cost(bound_); }
  bool proves(std::span<const VertexId> cover) const {
    return scale_.rounding().meets(bound_, scale_.units(cover));
  }
  // Whether bounds are exact, so that a proof leaves no gap at all.
  bool is_exact() const { return scale_.rounding().whole; }

 private:
  struct Relaxation;

  void fractional_round(Budget& budget);
  void drop_idle_rows(Budget& budget);
  void integer_round(Budget& budget);
  void try_cover(Vector<VertexId> proposal, Budget& budget);

  Problem* problem_;
  Vector<VertexId> best_;
  CostScale scale_;
  double bound_ = 0;  // in the scale's units
  Random random_{2};
  std::unique_ptr<Relaxation> relaxation_;
};

}  // namespace hccc
