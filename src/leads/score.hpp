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

 private:
  std::array<double, 33> at_power_{};
};

struct RingScore {
  // In powers of two.
  double bits;
  // The position of the hop with which the ring starts.
  std::uint32_t first;
};

class RingScorer {
 public:
  // For the table's values as they are now.
  RingScorer(const HopTable& table, const Walks& walks, Context& context);

  // `ring` leads round a cycle of 2 to kLongestLead hops, from its lowest. Takes the first of the
  // starts that score best. Unset if the rule allows none.
  std::optional<RingScore> score(std::span<const HopNumber> ring) const;

 private:
  const HopTable* table_;
  StepShares times_;
  StepShares amounts_;
  // By length. The first is a power of two, and the second the n-th root of 1/n! for its n steps.
  std::array<double, kLongestLead + 1> closings_{};
  std::array<double, kLongestLead + 1> simplex_root_{};
};

}  // namespace hccc
