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
// On a large graph, the fresh cover is that of the first pass alone, until the repairs since the
// last search add up to 0.25% of the cover. They cannot have added more vertices than that.
//
// Every step keeps the cover valid and minimal. With `exact`, a proven minimum is never given up
// for stability: if the steps above miss it, the minimum is settled towards the earlier cover.
#pragma once

#include "cover/solve.hpp"

namespace hccc {

// The request for the fresh solve that stay_close_to starts from. After an earlier cover, or on a
// large graph, the usual lower bound would take longer than all the rest. So unless `request` sets
// an effort or a time limit, that solve has none, and stay_close_to adds the one of effort 0.
Request request_to_compare(const Precedent& precedent, const Input& input, Request request);

// Replaces the fresh cover in `solved`, whose lower bound holds for the new one too.
void stay_close_to(Precedent& precedent, Solved& solved, const Request& request, Context& context);

}  // namespace hccc
