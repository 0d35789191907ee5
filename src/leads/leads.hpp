// The front door of this folder: the rings of a ledger that chance explains worst. README.md has
// the model and the method.
#pragma once

#include "evidence/results.hpp"
#include "leads/lengths.hpp"
#include "ledger/ledger.hpp"

namespace hccc {

struct LeadRequest {
  LeadLengths lengths;
  std::uint64_t max_leads = 1000;
  int effort = 1;
};

struct FoundLeads {
  // By falling score, with their rings, scores and figures for chance.
  Vector<Lead> leads;
  // Whether a ring may have been missed, in the ledger or in a shuffle of it.
  bool was_cut = false;
  // Whether there are more than `max_leads`.
  bool has_more = false;
};

// Times in the ledger's rule demand no order unless it is strict.
FoundLeads find_leads(const Ledger& ledger, const IdSpace& ids, const LeadRequest& request,
                      Context& context);

}  // namespace hccc
