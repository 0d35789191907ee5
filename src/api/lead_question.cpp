#include "api/lead_question.hpp"

#include "base/names.hpp"
#include "base/sorting.hpp"
#include "base/terms.hpp"
#include "columns/date_digits.hpp"
#include "evidence/no_rings.hpp"
#include "leads/reason.hpp"

namespace hccc {
namespace {

std::optional<DateDigits> date_spelt_by(const Decimal& time) {
  if (compare(time, Decimal(1, 7)) < 0 || compare(time, Decimal(1, 14)) >= 0) return std::nullopt;
  const auto whole = static_cast<std::int64_t>(time.to_double());
  return compare(time, Decimal(whole)) == 0 ? likely_date_digits(whole) : std::nullopt;
}

struct DatedLedger {
  // The same rows under the same numbers, with their times in seconds.
  Ledger ledger;
  ValueKind time_kind;
};

// Times such as 20260331 are numbers to a host, but the gaps between them are not: 20260101 comes
// one day after 20251231. Unset unless all known times spell dates. A window is in the column's own
// unit, so with one they stay numbers.
std::optional<DatedLedger> with_digits_as_dates(const Ledger& ledger, ValueKind time_kind,
                                                const Options& options, Context& context) {
  if (time_kind != ValueKind::kNumber || !ledger.has_times() || ledger.rule().window ||
      !may_hold_date_digits(options.text("time").value_or(""))) {
    return std::nullopt;
  }
  DatedLedger dated{ledger.without_rows(), ValueKind::kNumber};
  Meter meter(context);
  for (RowNumber row = 0; row < ledger.size(); ++row) {
    meter.add(32);
    RowValues values = ledger.values(row);
    if (values.time && !values.time->is_nan()) {
      if (const std::optional<DateDigits> date = date_spelt_by(*values.time)) {
        values.time = Decimal(date->seconds);
        if (dated.time_kind != ValueKind::kTimestamp)
          dated.time_kind = date->has_time ? ValueKind::kTimestamp : ValueKind::kDate;
      } else if (compare(*values.time, Decimal(0)) == 0 && !ledger.rule().timed) {
        // 00000000 is how such a column says that there is no date.
        values.time.reset();
      } else {
        return std::nullopt;
      }
    }
    dated.ledger.append(ledger.edge(row), values, ledger.origin(row));
  }
  if (dated.time_kind == ValueKind::kNumber) return std::nullopt;
  return dated;
}

std::string cycles_term() {
  return term::either("hccc_cycles", "`hccc cycles`");
}

void report_gaps(const FoundLeads& found, const Input& input, const LeadSettings& settings,
                 Context& context) {
  if (input.ledger->size() == 0) {
    return context.notice({notice_kind::kNothingRead, "no rows were read, so there are no leads"});
  }
  if (found.has_more) {
    context.notice({notice_kind::kMoreResults,
                    fmt::format("stopped after {} lead{}, and there are more", found.leads.size(),
                                found.leads.size() == 1 ? "" : "s"),
                    "Raise " + term::bare("max_cycles") + " for those that score lower."});
  } else if (found.leads.empty() && !found.was_cut) {
    explain_no_rings({*input.ledger, *input.ids, {settings.lengths.least, settings.lengths.most}},
                     context);
  }
}

// A jsonb value has room for about two million. The amount and the reason stay those of all laps.
void drop_laps_beyond_room(Vector<Lead>& leads, Context& context) {
  constexpr std::size_t kMostRows = 100'000;
  bool has_dropped = false;
  for (Lead& lead : leads) {
    for (std::size_t rows = lead.row_count(); rows > kMostRows && lead.laps.size() > 1;) {
      rows -= lead.laps.back().rows.size();
      lead.laps.pop_back();
      has_dropped = true;
    }
  }
  if (!has_dropped) return;
  context.notice(
      {notice_kind::kMoreResults,
       fmt::format("a lead has over {} rows, so its last laps are not listed", kMostRows),
       "Its amount counts them. To see them, keep a period with " + term::option("where") + "."});
}

// Those that are beyond chance lead the list already.
void put_largest_first(Vector<Lead>& leads, Context& context) {
  const auto is_beyond_chance = [](const Lead& lead) { return lead.by_chance == 0; };
  const std::span sure(leads.begin(), std::ranges::partition_point(leads, is_beyond_chance));
  const auto size_of = [](const Lead& lead) {
    return lead.amount ? std::optional(without_sign(*lead.amount)) : std::nullopt;
  };
  Vector<std::uint32_t> order = numbers_below(static_cast<std::uint32_t>(sure.size()), context);
  interruptible_sort(order, context, [&](std::uint32_t a, std::uint32_t b) {
    const int by_size = compare_amounts(size_of(sure[a]), size_of(sure[b]));
    return by_size != 0 ? by_size > 0 : a < b;
  });
  Vector<Lead> sorted;
  sorted.reserve(sure.size());
  for (const std::uint32_t i : order) sorted.push_back(std::move(sure[i]));
  std::ranges::move(sorted, sure.begin());
}

}  // namespace

void check_lead_analysis(const Analysis& analysis) {
  if (analysis.min_length == 1) {
    throw Error(sqlstate::kInvalidParameter, term::bare("min_length") + " must be 2 or 3 for leads",
                "A self-loop has no step to score. " + cycles_term() + " lists them.");
  }
  const std::string rank_by = analysis.options.text("rank_by").value_or("score");
  if (rank_by != "score" && rank_by != "amount") {
    throw Error(sqlstate::kInvalidParameter, "leads cannot be ranked by " + rank_by,
                "Set " + term::quoted("rank_by") + " to score or amount.");
  }
}

Shortage lead_shortage() {
  return {"leads keep every row in memory",
          fmt::format("Keep a period, or the larger amounts, with {}, or raise {}. "
                      "A large ledger needs up to 250 bytes a row.",
                      term::option("where"), term::max_memory())};
}

LeadSettings lead_settings_of(const Analysis& analysis, Context& context) {
  LeadSettings settings;
  settings.lengths.least = static_cast<std::uint32_t>(analysis.min_length);
  settings.lengths.most = kLongestLead;
  if (analysis.k && *analysis.k <= kLongestLead) {
    settings.lengths.most = static_cast<std::uint32_t>(*analysis.k);
  } else {
    context.notice({notice_kind::kLengthCapped,
                    fmt::format("a lead has at most {} hops", kLongestLead),
                    cycles_term() + " lists longer rings."});
  }
  if (const auto most = analysis.options.number("max_cycles")) {
    settings.max_leads = static_cast<std::uint64_t>(std::min(*most, 1e18));
  }
  if (const auto effort = analysis.options.number("effort")) {
    settings.effort = static_cast<int>(*effort);
  }
  return settings;
}

FoundLeads search_for_leads(const Input& input, ValueKind time_kind, const Analysis& analysis,
                            const LeadSettings& settings, Context& context) {
  const std::optional<DatedLedger> dated = input.shortage.blame(
      [&] { return with_digits_as_dates(*input.ledger, time_kind, analysis.options, context); });
  const Ledger& ledger = dated ? dated->ledger : *input.ledger;
  if (dated) time_kind = dated->time_kind;
  FoundLeads found =
      input.shortage.blame([&] { return find_leads(ledger, *input.ids, settings, context); });
  if (found.may_lack_a_strong_lead) {
    context.notice(
        {notice_kind::kCutShort,
         "the search for leads was cut short by its budget, so it may have missed strong ones",
         term::either("Option \"effort\"", "--effort") + " raises the budget. " + cycles_term() +
             " lists every ring of a rule."});
  }

  const TimeScale scale = time_kind == ValueKind::kTimestamp ? TimeScale::kSeconds
                          : time_kind == ValueKind::kDate    ? TimeScale::kDates
                                                             : TimeScale::kUnknown;
  Meter meter(context);
  for (Lead& lead : found.leads) {
    const std::string reason = describe_lead(ledger, lead, scale, meter);
    lead.reason.assign(reason.begin(), reason.end());
    meter.add(1024);
  }
  return found;
}

Vector<Lead> ask_leads(const Input& input, ValueKind time_kind, const Analysis& analysis,
                       Context& context) {
  const Ledger& ledger = *input.ledger;
  const bool is_by_amount = analysis.options.text("rank_by") == "amount";
  if (is_by_amount && ledger.has_currencies()) {
    throw Error(sqlstate::kInvalidParameter,
                "leads in several currencies cannot be ranked by amount",
                "Give the value of each currency in " + term::option("rates") +
                    ", or keep one with " + term::option("where") + ".");
  }
  const LeadSettings settings = lead_settings_of(analysis, context);
  FoundLeads found = search_for_leads(input, time_kind, analysis, settings, context);
  report_gaps(found, input, settings, context);
  if (ledger.shows_hops()) drop_laps_beyond_room(found.leads, context);
  if (is_by_amount) put_largest_first(found.leads, context);
  return std::move(found.leads);
}

}  // namespace hccc
