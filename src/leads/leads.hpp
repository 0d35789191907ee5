// The front door of this folder: the schemes of a ledger that chance explains worst. README.md has
// the model and the method.
#pragma once

#include "evidence/results.hpp"
#include "leads/chance.hpp"
#include "leads/lengths.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

struct LeadSettings {
  LeadLengths lengths;
  std::uint64_t max_leads = 1000;
  int effort = 1;
  // If set, only rings through these rows become leads, and `by_chance` counts only such leads. All
  // rows still set the standard, and can be the other hops, laps and branches.
  std::optional<std::span<const RowNumber>> start_rows = {};
  // If set, it takes the place of shuffles.
  const ChanceLeads* chance = nullptr;
  // If set, the search has this level of breadth, which saves the trials that find one.
  std::optional<int> level = {};
};

// The leads of all shuffles.
struct ChanceSample {
  // In bits.
  Vector<double> scores;
  std::uint64_t shuffles = 0;
  // From how many of its hops one of the best was found, on average.
  double sightings = 1;
  // The level of breadth of the search that they are compared with.
  int level = 0;
};

struct FoundLeads {
  // By falling score, with all but their reasons.
  Vector<Lead> leads;
  // Whether a ring may have been missed, in the ledger or in a shuffle of it.
  bool was_cut = false;
  // Whether there are signs that a lead beyond chance was missed, or some of its rows.
  bool may_lack_a_strong_lead = false;
  // Whether there are more than `max_leads`.
  bool has_more = false;
  // Empty if nothing was shuffled.
  ChanceSample chance;
};

// Times in the ledger's rule demand no order unless it is strict.
FoundLeads find_leads(const Ledger& ledger, const IdSpace& ids, const LeadSettings& settings,
                      Context& context);

}  // namespace hccc
