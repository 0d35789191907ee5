// Grows a ring into a lap: adds the branches and the instalments by which more of its money went
// round.
//
// The ring carries its smallest amount, so its other rows have room left. A branch is another ring
// from the same account and in the same period, of rows with room and of rows that no lead has. It
// is added if it carries a fair part of its new rows, and this repeats until none is left.
#pragma once

#include <map>

#include "leads/hop_lists.hpp"

namespace hccc {

using HopList = Vector<HopNumber>;

struct GrownLap {
  // The ring's, and then the others.
  HopList hops;
  // The position in the ring of the hop that leaves the account at which the money starts and ends.
  std::uint32_t origin = 0;
  // The ring of each branch.
  Vector<HopList> branches;
  // Of the most that any account sent, the part that went all the way round. 1 if the ledger has no
  // amounts, and 0 if the lap's cannot be compared.
  double kept = 0;
  // What the branches add to the score.
  double bits = 0;

  bool keeps_money() const { return 3 * kept >= 2; }
};

class BranchSearch {
 public:
  // `is_taken` is by hop.
  BranchSearch(const HopGraph& graph, const Ledger& ledger, LeadLengths lengths,
               std::span<const std::uint8_t> is_taken, Meter& meter);

  // Adds nothing once the meter has reached `work_limit`. With `takes_all`, it is up to the caller
  // to judge whether the branches are there by chance.
  GrownLap grow(std::span<const HopNumber> ring, std::uint64_t work_limit, bool takes_all = false);

 private:
  // How badly chance explains the new rows of a branch.
  struct Rarity {
    double bits = 0;
    // The part that is for rows off the ring's pairs.
    double bits_of_detours = 0;
    // The most ways in which a run of new rows could have been chosen.
    double choices = 0;
    // The product over its runs of those that fall into the period of the lap.
    double ways = 1;
  };
  struct Branch {
    // By how many ranks its times lie outside the lap's period.
    std::int64_t ranks_away;
    double bits;
    std::size_t offset;
    std::size_t length;
  };

  const RankedHop& hop(HopNumber number) const { return graph_->table->hops[number]; }
  std::uint64_t key_of(HopNumber number) const {
    return std::uint64_t{hop(number).source} << 32 | number;
  }
  bool is_in_lap(HopNumber number) const { return room_.contains(key_of(number)); }
  double size_of(HopNumber number) const;
  bool measure_ring();
  void add_branches(bool takes_likely);
  void find_branches();
  void follow(VertexId v, double flow, double largest_new, std::uint32_t new_rows);
  void step(HopNumber next, double flow, double largest_new, std::uint32_t new_rows);
  Rarity rarity_of(std::span<const HopNumber> path) const;
  std::int64_t ranks_away(std::span<const HopNumber> path) const;
  void add_run(std::span<const HopNumber> run, Rarity& rarity) const;
  bool add_branch(std::span<const HopNumber> path, bool takes_likely);
  void judge_balance();

  const HopGraph* graph_;
  const Ledger* ledger_;
  LeadLengths lengths_;
  std::span<const std::uint8_t> is_taken_;
  Meter* meter_;

  // The rest belongs to one lap.
  std::span<const HopNumber> ring_;
  std::uint64_t work_limit_ = 0;
  GrownLap lap_;
  CurrencyId currency_ = 0;
  double sign_ = 1;
  bool is_ordered_ = false;
  double ring_flow_ = 0;
  double ring_largest_ = 0;
  // How far apart the ring's times lie, in ranks.
  std::uint32_t ring_span_ = 0;
  double flow_ = 0;
  // The most choices behind a branch that chance explains.
  double likely_choices_ = 0;
  // In how many ways chance could have picked as many branches, as a power of two.
  double ways_ = 0;
  // What each row of the lap could carry besides, by its source and its number.
  std::map<std::uint64_t, double, std::less<>, Allocator<std::pair<const std::uint64_t, double>>>
      room_;

  // And these to one search for branches.
  std::int64_t earliest_ = 0;
  std::int64_t latest_ = 0;
  // How far beyond those two a row may lie.
  std::int64_t margin_ = 0;
  double most_room_ = 0;
  // The nearest ranks of amounts that were tried and cannot serve.
  std::int32_t too_large_ = 0;
  std::int32_t too_small_ = 0;
  std::uint32_t most_new_rows_ = 0;
  std::uint64_t search_limit_ = 0;
  HopList path_;
  HopList found_hops_;
  Vector<Branch> found_;
};

}  // namespace hccc
