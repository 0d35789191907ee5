// Spares the nightly search of a large ledger its shuffles, which would be most of its cost.
//
// The shuffles of a search from all rows show what chance makes in the whole ledger. A search from
// a share f of the rows meets such a lead with the chance 1 - (1 - f)^s, where s is the number of
// its hops from which it is found. So those scores serve later nights as many shuffles of their few
// rows, until much of the ledger has changed.
#pragma once

#include "leads/leads.hpp"

namespace hccc {

struct KeptChance {
  KeptChance() = default;
  KeptChance(ChanceSample all, std::uint64_t ledger_rows, Context& context);

  // Counts a night's new rows. Returns whether it is time to search from all rows for another
  // sample.
  bool wears_out(std::uint64_t new_rows, std::uint64_t ledger_rows);
  // Unset if the night needs shuffles of its own.
  std::optional<ChanceLeads> for_night(std::uint64_t new_rows, std::uint64_t ledger_rows,
                                       Context& context) const;

  // With only the best scores.
  ChanceSample sample;
  // The size of the ledger at the time, and the new rows since.
  std::uint64_t rows = 0;
  std::uint64_t later_rows = 0;
};

// The kept scores cannot count the leads below the last of them, so all those count as chance.
void leave_weakest_to_chance(std::span<Lead> leads, const ChanceLeads& chance);
// Whether a night has far more weak leads than the kept scores foretell. Its rows are then unlike
// the others, and chance may explain the strong ones too.
bool belies_kept_chance(std::span<const Lead> leads);

}  // namespace hccc
