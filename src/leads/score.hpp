// The score of a ring: minus the logarithm of how many rings as tight chance would make. README.md
// gives the formula and the reason for each factor. A ring is scored in time linear in its length.
#pragma once

#include "leads/lengths.hpp"
#include "leads/walks.hpp"

namespace hccc {

// The share of a ledger's steps that move its times, or its amounts, by at most some distance in
// one direction. It is counted at the powers of two, and is a straight line between them.
class StepShares {
 public:
  StepShares(const HopTable& table, const Walks& walks, RankRange HopValues::*column,
             Context& context);

  // The distance is at least 1.
  double within(std::uint32_t distance) const;
  // That of a step as short, in either direction if this one goes back.
  double chance(RankRange from, RankRange to) const {
    return std::min(1.0, (goes_back(from, to) ? 2 : 1) * within(rank_distance(from, to)));
  }

 private:
  std::array<double, 33> at_power_{};
};

// The chances of a ring's times and of its amounts, for one of its steps.
struct Tightness {
  double time;
  double amount;
  // The position of the hop with which the ring starts.
  std::uint32_t first;

  double chance() const { return time * amount; }
};

// Two accounts that pay each other, by the least values among their rings.
struct Return {
  // How many rings as tight chance would make between them.
  double chance;
  // The same, times the share of the ledger's amounts that are as large.
  double sized_chance;
};

// How often a ledger's accounts send money straight back. Refunds, reversals and repaid loans are
// far tighter than chance, so a ring of two hops is measured against them.
class Returns {
 public:
  Returns() = default;
  Returns(Vector<Return> returns, Context& context);

  std::size_t size() const { return chances_.size(); }
  // How many of the ledger's returns would be as rare, if their sizes were dealt out again.
  double as_rare(double sized_chance) const;

 private:
  // Ascending. The second has the sum of their inverses from each on.
  Vector<double> chances_;
  Vector<double> inverses_from_ = Vector<double>(1);
  // Above 1 where the tight returns are also the large ones.
  double excess_ = 1;
};

struct RingScore {
  // In powers of two.
  double bits;
  std::uint32_t first;
};

class RingScorer {
 public:
  // For the table's values as they are now.
  RingScorer(const HopTable& table, const Walks& walks, Context& context);

  // `ring` leads round a cycle of 2 to kLongestLead hops. Both take the first of the starts that
  // score best, and are unset if the rule allows none.
  std::optional<Tightness> tightness(std::span<const HopNumber> ring) const;
  std::optional<RingScore> score(std::span<const HopNumber> ring) const;
  // No ring of that length with steps of these shares has a lower Tightness::chance().
  double least_chance(std::size_t length, double time, double amount) const {
    return std::min(1.0, time * simplex_root_[length]) * std::min(1.0, amount);
  }
  // For a ring of two hops: how rare it is that two given accounts have one like it. `best` is
  // the best between the same two.
  double bits_of_next_return(std::span<const HopNumber> ring,
                             std::span<const HopNumber> best) const;

  const StepShares& times() const { return times_; }
  const StepShares& amounts() const { return amounts_; }

 private:
  Return return_of(std::span<const HopNumber> ring, const Tightness& tight) const;
  double bits_among_returns(const Return& ring, double best_chance) const;
  Vector<Return> best_returns(const Walks& walks, Context& context) const;

  const HopTable* table_;
  StepShares times_;
  StepShares amounts_;
  // By length. The first is a power of two, and the second the n-th root of 1/n! for its n steps.
  std::array<double, kLongestLead + 1> closings_{};
  std::array<double, kLongestLead + 1> simplex_root_{};
  Returns returns_;
};

}  // namespace hccc
