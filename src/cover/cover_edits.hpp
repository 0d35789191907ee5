// Small steps on the cover that a finder holds, shared by the searches and the bounds.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Leaves exactly `cover`, which is ascending, blocked.
void set_cover(CycleFinder& finder, std::span<const VertexId> cover);

// Makes a valid cover minimal. The dearest vertices get the first chance to leave.
void prune_cover(Problem& problem, Context& context);

// Releases all of `vertices`, none of them free, or else returns a cycle that this would leave. The
// free vertices must be on no cycle. It may change which of `vertices` are free either way.
Cycle release_or_find_cycle(CycleFinder& finder, std::span<const VertexId> vertices,
                            Context& context);

// Passes a finder's work on to a budget.
class FinderBill {
 public:
  FinderBill(const CycleFinder& finder, Budget& budget)
      : finder_(&finder), budget_(&budget), paid_(finder.work()) {}

  // Call after each search or a few. The fixed part stands for a search's set-up.
  void settle() {
    const std::uint64_t work = finder_->work();
    budget_->spend(work - std::exchange(paid_, work) + 16);
  }

 private:
  const CycleFinder* finder_;
  Budget* budget_;
  std::uint64_t paid_;
};

}  // namespace hccc
