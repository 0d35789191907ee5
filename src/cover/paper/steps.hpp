// What the paper's covers of vertices and of edges share. An element is a vertex or an edge, and a
// Finder has is_free, release, block and find for elements, as a CycleFinder has for vertices.
#pragma once

#include <span>

#include "cycles/finder.hpp"

namespace hccc {

// Takes each candidate out of the cover in turn, and puts it back if it is then on a cycle. Over
// all vertices this is the paper's Top-Down; over a cover, its FindMinimalCover and DARC's PRUNE.
//
// A valid cover stays valid. A candidate that stays has a cycle whose other elements are free and
// remain so: if all of the cover are candidates, it ends up minimal.
template <class Finder>
void prune(Finder& finder, std::span<const std::uint32_t> candidates, Context& context) {
  context.begin_phase("pruning the cover", candidates.size());
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    finder.release(candidates[i]);
    if (finder.find(candidates[i])) finder.block(candidates[i]);
    context.set_progress(i);
  }
}

// Starts from the empty cover, and calls `cover_it(cycle)` for the uncovered cycles through each
// element in turn. That must block an element of the cycle. `order` holds every element once, and
// none may be free.
template <class Finder, class CoverIt>
void cover_each_cycle(Finder& finder, std::span<const std::uint32_t> order, Context& context,
                      CoverIt cover_it) {
  context.begin_phase("covering cycles", order.size());
  // Ascending, which is the cheapest order for a FreeGraph.
  for (std::uint32_t element = 0; element < order.size(); ++element) finder.release(element);
  Meter meter(context);
  Cycle cycle;
  for (std::size_t i = 0; i < order.size(); ++i) {
    while (finder.is_free(order[i]) && finder.find(order[i], &cycle)) cover_it(cycle);
    context.set_progress(i);
    meter.add(1);
  }
}

// DARC (Kuhnle et al.), as Peng et al. print it. AUGMENT adds every element of each uncovered cycle
// to the cover S and to the queue P, and PRUNE then drops those of P that S can do without.
//
// The cover is valid and minimal. The cycles that AUGMENT takes share no element, so it is at most
// k times the optimum. The paper's W, U and h serve updates to a graph: W fills only in PRUNE,
// after the last AUGMENT, and U and h are never read, so none is kept.
//
// Over edges this is DARC itself, and over vertices DARC-DV. An edge (u,v) -> (v,w) of the line
// graph stands for v, and taking it takes all line edges that stand for v, so the line graph need
// not exist.
//
// Needs a finder in which no element is free, and leaves exactly the cover blocked.
template <class Finder>
void darc(Finder& finder, std::span<const std::uint32_t> order, Context& context) {
  Vector<std::uint32_t> pending;
  cover_each_cycle(finder, order, context, [&](const Cycle& cycle) {
    for (const std::uint32_t element : cycle) {
      finder.block(element);
      pending.push_back(element);
    }
  });
  prune(finder, pending, context);
}

}  // namespace hccc
