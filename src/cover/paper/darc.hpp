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
#pragma once

#include "cover/paper/steps.hpp"

namespace hccc {

// AUGMENT for each element in turn. Returns P.
template <class Finder>
Vector<std::uint32_t> augment(Finder& finder, std::span<const std::uint32_t> order,
                              Context& context) {
  Vector<std::uint32_t> pending;
  cover_each_cycle(finder, order, context, [&](const Cycle& cycle) {
    for (const std::uint32_t element : cycle) {
      finder.block(element);
      pending.push_back(element);
    }
  });
  return pending;
}

// Needs a finder in which no element is free, and leaves exactly the cover blocked.
template <class Finder>
void darc(Finder& finder, std::span<const std::uint32_t> order, Context& context) {
  prune(finder, augment(finder, order, context), context);
}

}  // namespace hccc
