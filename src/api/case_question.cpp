#include "api/case_question.hpp"

#include "api/intake.hpp"

namespace hccc {
namespace {

// By the ledger's numbers, which follow the order of the values.
Vector<Digest> digests_of_groups(const IdSpace* groups, Context& context) {
  if (groups == nullptr) return {};
  const Buffer<VertexId> place = places_in_order(*groups, context);
  Vector<Digest> digests(place.size());
  Meter meter(context);
  for (VertexId group = 0; group < place.size(); ++group) {
    digests[place[group]] = digest_of_text(groups->text(group));
    meter.add(64);
  }
  return digests;
}

// Traces the book's entries, and returns the new rows. The rows of an account count as changed once
// it is no longer trusted, so its rings get their cases.
Vector<RowNumber> compare_with_history(const Ledger& ledger, const IdSpace* groups,
                                       CaseHistory& history, const CaseRule& rule,
                                       Context& context) {
  const std::span<const Digest> spellings = history.book.vertex_digests();
  Vector<Digest> vertices(spellings.begin(), spellings.end());
  Meter meter(context);
  for (VertexId v = 0; v < rule.is_trusted.size(); ++v) {
    vertices[v] += rule.is_trusted[v];
    meter.add(1);
  }
  const Vector<Digest> group_digests = digests_of_groups(groups, context);
  const RowNames names{vertices, group_digests, history.seed};
  Vector<RowNumber> new_rows;
  context.parallel(context.lanes_for(ledger.size()), 2, [&](std::size_t task, unsigned /*lane*/) {
    if (task == 0) new_rows = find_new_rows(ledger, names, history.periods, context);
    if (task == 1) history.book.trace(ledger);
  });
  return new_rows;
}

struct CaseSearch {
  // No later run looks at these rows again, so the list must reach well past the last case.
  FoundLeads run(LeadSettings settings) const {
    for (;; settings.max_leads *= 16) {
      FoundLeads found = search_for_leads(*input, time_kind, *analysis, settings, *context);
      if (settings.chance != nullptr) leave_weakest_to_chance(found.leads, *settings.chance);
      const std::size_t end =
          end_of_leads_beyond_chance(found.leads, *input->ledger, *rule, *context);
      if (!found.has_more || end < found.leads.size() * 3 / 4) return found;
    }
  }

  Vector<Lead> from_all(KeptChance& kept) const {
    FoundLeads found = run(usual);
    kept = KeptChance(std::move(found.chance), input->ledger->size(), *context);
    return std::move(found.leads);
  }

  Vector<Lead> from(std::span<const RowNumber> rows, KeptChance& kept) const {
    const RowNumber all = input->ledger->size();
    if (kept.wears_out(rows.size(), all))
      kept = KeptChance(search_for_leads(*input, time_kind, *analysis, usual, *context).chance, all,
                        *context);
    LeadSettings settings = usual;
    settings.start_rows = rows;
    if (const std::optional<ChanceLeads> chance = kept.for_night(rows.size(), all, *context)) {
      LeadSettings unshuffled = settings;
      unshuffled.chance = &*chance;
      unshuffled.level = kept.sample.level;
      FoundLeads found = run(unshuffled);
      if (!belies_kept_chance(found.leads)) return std::move(found.leads);
    }
    return run(settings).leads;
  }

  const Input* input;
  ValueKind time_kind;
  const Analysis* analysis;
  const CaseRule* rule;
  LeadSettings usual;
  Context* context;
};

}  // namespace

void prepare_for_cases(Analysis& analysis, bool is_first_run) {
  for (const char* option : {"hops", "rank_by", "max_cycles"}) analysis.options.erase(option);
  for (const char* option : {"time", "amount"}) {
    if (!is_first_run && !analysis.options.has(option)) analysis.options.turn_off(option);
  }
}

void ask_cases(const Input& input, const IdSpace* groups, ValueKind time_kind, CaseHistory& history,
               const CaseRule& rule, const Analysis& analysis, Context& context,
               const std::function<void(const Filing&)>& receive) {
  const Ledger& ledger = *input.ledger;
  context.begin_phase("comparing rows with the last run", 0);
  const Vector<RowNumber> new_rows = input.shortage.blame(
      [&] { return compare_with_history(ledger, groups, history, rule, context); });
  if (ledger.size() == 0) return context.notice(nothing_read());
  if (new_rows.empty()) return;
  CaseRule nightly = rule;
  nightly.ranks_known_leads = new_rows.size() == ledger.size();
  const CaseSearch search{
      &input, time_kind, &analysis, &nightly, lead_settings_of(analysis, context), &context};
  const Vector<Lead> leads = nightly.ranks_known_leads ? search.from_all(history.chance)
                                                       : search.from(new_rows, history.chance);
  if (nightly.ranks_known_leads && rule.allows_for_excess) {
    nightly.chance_share /=
        excess_of_weak_leads(leads, end_of_leads_beyond_chance(leads, ledger, nightly, context));
  }
  file_leads(leads, ledger, history.book, nightly, context, receive);
}

}  // namespace hccc
