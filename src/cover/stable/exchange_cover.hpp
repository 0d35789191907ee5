// A valid, minimal cover that can be changed step by step, and that knows how far it is from an
// earlier cover.
//
// Each cover vertex holds a witness: a cycle with no other cover vertex. Blocking u can only make
// those vertices redundant whose witness passes through u, so an exchange searches from them alone.
#pragma once

#include "cover/problem.hpp"
#include "cover/stable/witness_index.hpp"

namespace hccc {

class ExchangeCover {
 public:
  // One vertex entered, and the vertices that it made redundant left.
  struct Exchange {
    VertexId entered = kNoVertex;
    Vector<VertexId> left;
    // Vertices that stayed, with another witness.
    Vector<VertexId> disturbed;
    Vector<Cycle> old_witnesses;
    double cost_change = 0;
  };

  // The finder's blocked vertices must be a valid, minimal cover. `earlier` is ascending, and
  // `vanished` counts those of its vertices that the problem does not have.
  ExchangeCover(Problem& problem, std::span<const VertexId> earlier, std::size_t vanished,
                Context& context);

  bool contains(VertexId v) const { return !problem_->finder->is_free(v); }
  bool was_member(VertexId v) const { return std::ranges::binary_search(earlier_, v); }
  double cost() const { return static_cast<double>(cost_); }
  // The vertices that are in this cover or in the earlier one, but not in both.
  std::int64_t changes() const { return changes_; }
  std::uint64_t work() const { return problem_->finder->work() + witnesses_.work(); }

  // The vertices that could each take the place of `v`: those of finite cost that lie on every
  // cycle which only `v` covers.
  Cycle stand_ins(VertexId v);
  // Puts a stand-in of `v` in its place.
  Exchange exchange(VertexId v, VertexId stand_in);
  // Takes back the latest exchange that still stands.
  void undo(const Exchange& exchange);

 private:
  void toggle(VertexId v);

  Problem* problem_;
  Context* context_;
  std::span<const VertexId> earlier_;
  WitnessIndex witnesses_;
  long double cost_ = 0;
  std::int64_t changes_;
};

}  // namespace hccc
