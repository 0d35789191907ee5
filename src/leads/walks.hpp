// Learns from random walks what is usual in a ledger: how often a path comes back to its start,
// and what the steps of the other paths look like.
//
// A walk starts on a pair that is on a cycle, and takes each of a vertex's payees on a cycle with
// equal chance, and then each row of that pair. It ends at a vertex that it has seen, or after 12
// hops. Starts are spread evenly over the pairs, and the walks are seeded. They take time linear in
// the number of pairs.
#pragma once

#include <array>

#include "leads/hop_table.hpp"

namespace hccc {

struct HopStep {
  HopNumber from;
  HopNumber to;
};

struct Walks {
  // Walks of this many hops or more seldom close, so they share one mean.
  static constexpr std::uint32_t kLong = 5;

  // By length, the chance that a walk from a vertex closes, summed over the vertices. It is about 1
  // in a random graph of any size, and more where accounts trade within small circles.
  std::array<double, kLong + 1> closings{};
  // The first step of each walk that did not close. So rings do not set their own standard.
  Vector<HopStep> open_steps;
  // How many pairs each of those stands for, up to 1.
  double step_weight = 0;
  // For each two accounts that pay each other, the first hops of both pairs.
  Vector<HopStep> two_way_pairs;
};

Walks take_walks(const HopTable& table, Context& context);

}  // namespace hccc
