// A cover that stays close to an earlier one, for lists that people work through over days.
//
// 1. Repair. A top-down pass adds vertices for the cycles that the earlier cover misses, and drops
//    those it no longer needs. If it misses no cycle, that is all: nothing enters, and a cover that
//    is still minimal comes back as it is.
// 2. Settle. Newcomers are exchanged where that undoes a change, or saves cost without adding one.
//    If over 3% of the cover has changed, a second repair tries to push fewer old vertices out.
// 3. Catch up. Repairs alone drift away from what a fresh solve finds. While the cover costs over
//    1% more than that, vertices are exchanged for fewer, shortest exchanges first, until 3% of the
//    cover has changed. If the repair alone took more, the changes may double to keep within 2.5%.
//
// A large graph gets the repair alone, with no fresh cover, until the changes since the last search
// and the fall of the lower bound add up to 0.5% of the cover. The repairs cannot have added more
// vertices than they changed, and the bound tends to fall with the size of the best cover.
//
// Every step keeps the cover valid and minimal. With `exact`, a proven minimum is never given up
// for stability: if the steps above miss it, the minimum is settled towards the earlier cover.
#pragma once

#include "cover/solve.hpp"

namespace hccc {

// After an earlier cover, or on a large graph, the usual lower bound would take longer than all the
// rest. So the bound is that of effort 0, unless `settings` has an effort or a time limit. A search
// drops the precedent's estimates, so that none grows old.
Solved solve_near(Precedent& precedent, Input input, const SolverSettings& settings,
                  Context& context);

}  // namespace hccc
