// The question of one run of tracked leads: what the rows that are new add to the cases.
#pragma once

#include "api/lead_question.hpp"
#include "leads/case_filing.hpp"
#include "leads/kept_chance.hpp"
#include "leads/new_rows.hpp"

namespace hccc {

// What one run of tracked leads hands to the next.
struct CaseHistory {
  explicit CaseHistory(Context& context) : book(context) {}

  // It has been told the names of the input's vertices.
  CaseBook book;
  // Empty to search from all rows. A run replaces them.
  Vector<PeriodSum> periods;
  KeptChance chance;
  // Stands for the definition.
  Digest seed = 0;
};

// Drops the options that only shape a list of leads. After the first run of a definition, its
// options name all that was detected, so a time or an amount that they lack is not looked for.
void prepare_for_cases(Analysis& analysis, bool is_first_run);

// Traces the book's entries, and passes on what to add to it. `groups` has the values of `per`.
void ask_cases(const Input& input, const IdSpace* groups, ValueKind time_kind, CaseHistory& history,
               const CaseRule& rule, const Analysis& analysis, Context& context,
               const std::function<void(const Filing&)>& receive);

}  // namespace hccc
