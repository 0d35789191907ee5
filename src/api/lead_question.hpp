// The question for leads, and what it needs of an analysis.
#pragma once

#include "api/analysis.hpp"
#include "api/rule_options.hpp"
#include "leads/leads.hpp"
#include "ledger/input.hpp"

namespace hccc {

// The hop limit that holds unless another is given.
inline constexpr std::int64_t kUsualLeadLength = 12;

// Throws if leads cannot be ranked in this way. What the columns decide is checked with them.
void check_lead_analysis(const Analysis& analysis);
// Says how to narrow a call that passes the memory cap.
Shortage lead_shortage();

LeadSettings lead_settings_of(const Analysis& analysis, Context& context);
// With their reasons, and a notice if strong ones may be missing. `time_kind` is that of the time
// column.
FoundLeads search_for_leads(const Input& input, ValueKind time_kind, const Analysis& analysis,
                            const LeadSettings& settings, Context& context);
// By rank, and with the notices about the list.
Vector<Lead> ask_leads(const Input& input, ValueKind time_kind, const Analysis& analysis,
                       Context& context);

}  // namespace hccc
