#include "api/intake.hpp"

#include <cmath>

#include "api/lead_question.hpp"
#include "api/solver_settings.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"

namespace hccc {
namespace {

LedgerExtras extras_for(const Analysis& analysis, ColumnKinds kinds) {
  const bool shows = analysis.shows_hops();
  return {.shows_hops = shows,
          .times = analysis.options.has("time"),
          .amounts = keeps_amounts(analysis),
          .keys = analysis.options.has("key") && shows,
          .keys_are_numbers = kinds.key == ValueKind::kNumber};
}

RowRule rule_for(const Analysis& analysis, ColumnKinds kinds,
                 const IntervalParser& parse_interval) {
  if (analysis.reading.amounts_have_marks) kinds.amount = ValueKind::kNumber;
  if (weighs_by_amount(analysis)) kinds.weight = kinds.amount;
  RowRule rule = make_row_rule(analysis.options, kinds, parse_interval);
  // A profile has tolerances of its own, and a step that needs no amount.
  if (analysis.question == kProfile) rule.tolerance.reset();
  if (analysis.question == kLeads || analysis.time_only_informs) {
    // The times inform the score, and demand no order.
    rule.timed = rule.window || rule.strict;
    rule.any_order = rule.timed && !rule.strict;
  }
  return rule;
}

double checked_weight(std::optional<double> weight) {
  constexpr const char* kHint =
      "Give each row a weight of 0 or more. Infinity protects an edge from being cut.";
  if (!weight) throw Error(sqlstate::kNullNotAllowed, "a row has a NULL weight", kHint);
  if (*weight >= 0) return *weight + 0.0;  // which turns -0 into 0
  throw Error(sqlstate::kInvalidParameter,
              std::isnan(*weight)
                  ? "a row's weight is NaN"
                  : "a row has the negative weight " + Decimal::of_float(*weight).text(),
              kHint);
}

}  // namespace

// A profile shuffles all rows, a weight sums over all rows of an edge, a new row is found by its
// number, and a statement's row may be repeated by any other.
bool can_be_sliced(const Analysis& analysis) {
  const Options& options = analysis.options;
  return options.has("time") && options.has("window") && !options.has("direction") &&
         !analysis.has(Trait::kNeedsEveryRow) &&
         !(analysis.covers_edges() && options.has("weight"));
}

Intake::Intake(const Analysis& analysis, ColumnKinds kinds, const IntervalParser& parse_interval,
               Context& context)
    : context_(&context),
      ledger_(std::make_shared<Ledger>(rule_for(analysis, kinds, parse_interval),
                                       extras_for(analysis, kinds))),
      has_conditions_(analysis.options.has("where")),
      lists_cycles_(analysis.has(Trait::kListsCycles)),
      has_weights_(analysis.covers_edges() && analysis.options.has("weight")),
      keeps_rows_(ledger_->rule().restricts() || ledger_->has_amounts() || ledger_->has_keys() ||
                  has_weights_ || asks_for_rows(analysis)),
      collects_edges_(analysis.summarises() ||
                      (!ledger_->rule().restricts() && !analysis.has(Trait::kSearchesRows))),
      shortage_(analysis.question == kLeads ? lead_shortage() : Shortage()),
      payment_columns_(analysis),
      times_are_seconds_(kinds.time != ValueKind::kNumber),
      collector_(context) {
  if (PaymentReader::is_needed(analysis, payment_columns_))
    reader_.emplace(analysis, payment_columns_, context);
}

void Intake::allow_slices(const Analysis& analysis, SliceHost host) {
  if (!can_be_sliced(analysis)) return;
  const bool gives_tolerances =
      analysis.has(Trait::kRanksVertices) ||
      (analysis.has(Trait::kRanksCover) && rank_by_of(analysis) == RankBy::kTolerance);
  SliceSettings settings{.window = analysis.options.text("window").value(),
                         .lengths = make_cycle_rule(analysis.k, analysis.min_length),
                         .counts_pairs = analysis.summarises(),
                         .names_rows = analysis.has(Trait::kNamesRows),
                         .keeps_ladder_rows = ledger_->rule().tolerance && gives_tolerances};
  slicer_ = std::make_unique<Slicer>(std::move(settings), *ledger_, std::move(host), *context_);
  collects_edges_ = false;
}

void Intake::restart() {
  slicer_->restart();
  rows_skipped_ = 0;
  skipped_an_edge_ = false;
}

// Runs what makes the ledger grow.
template <class Body>
auto Intake::growing(Body body) {
  try {
    return body();
  } catch (const Error& error) {
    (slicer_ ? slicer_->shortage() : shortage_).rethrow(error);
  }
}

Taken Intake::skip_edge() {
  skip_row();
  skipped_an_edge_ = true;
  return Taken::kNo;
}

Taken Intake::add_values(RowValues values, const BookedValues& booked) {
  const Booking booking = reader_ ? reader_->read(values, booked) : Booking::kPayment;
  if (booking == Booking::kLacksDirection) return skip_edge();
  if (booking == Booking::kLacksEnd) skip_row();
  if (booking == Booking::kLacksEnd || booking == Booking::kNoPayment) return Taken::kNo;
  if (keeps_rows_) {
    if (!growing([&] { return ledger_->add_values(values); })) return skip_edge();
    if (has_weights_) weights_.push_back({{}, checked_weight(values.weight)});
    if (reader_) reader_->keep();
  }
  return booking == Booking::kIncoming ? Taken::kTurned : Taken::kYes;
}

std::uint64_t Intake::rows_taken() const {
  const RingRowFilter* filter = slicer_ ? slicer_->filter() : nullptr;
  return filter != nullptr ? filter->retired_rows() : ledger_->size();
}

Period Intake::period() const {
  const RingRowFilter* filter = slicer_ ? slicer_->filter() : nullptr;
  return filter != nullptr ? filter->period() : ledger_->period(*context_);
}

void Intake::report_skipped_rows() const {
  if (rows_skipped_ == 0) return;
  context_->notice(
      {skipped_kind(),
       fmt::format("skipped {} row{} with a NULL{} in a column that is used", rows_skipped_,
                   rows_skipped_ == 1 ? "" : "s", ledger_->skipped_a_nan() ? " or NaN" : "")});
}

void Intake::report_lack_of_edges() const {
  if (!roles_.empty()) return;
  if (saw_empty_list_) {
    context_->notice({notice_kind::kOnlyVertices, "the rows have vertices, but no edges"});
  } else if (has_conditions_ && rows_skipped_ == 0) {
    context_->notice(
        {notice_kind::kNothingRead, "no row meets the conditions, so there are no edges",
         "Check the spelling and the letter case of the values in " + term::option("where") + "."});
  } else if (lists_cycles_) {
    context_->notice(nothing_read());
  }
}

void Intake::add_ends(std::span<const VertexId> ends) {
  for (std::size_t i = 0; i < ends.size() && !ends_overlap_; ++i) {
    if (ends[i] >= roles_.size()) roles_.resize(std::size_t{ends[i]} + 1);
    ends_overlap_ = (roles_[ends[i]] |= 1 + i % 2) == 3;
  }
  if (collects_edges_) collector_.add(ends);
  if (keeps_rows_) growing([&] { ledger_->add_ends(ends); });
}

void Intake::compact_if_due(VertexId vertex_count) {
  collector_.compact_if_due(vertex_count);
  if (slicer_) slicer_->step(vertex_count);
}

void Intake::settle(VertexId vertex_count) {
  if (slicer_) slicer_->settle(vertex_count, false);
}

void Intake::finish_payments(Input& input) {
  PaymentReader& reader = reader_.value();
  const bool lost_edges = keeps_rows_ && reader.drop_twins(*ledger_, times_are_seconds_);
  if (lost_edges && collects_edges_) {
    const auto edge_at = [&](std::size_t row) {
      return ledger_->edge(static_cast<RowNumber>(row));
    };
    input.edges = distinct_edges(ledger_->size(), edge_at, input.ids->size(), *context_);
  }
  reader.report();
}

Input Intake::finish(const IdSpace& ids, const IdSpace* groups) {
  if (reader_) reader_->check_currencies();
  const auto put_in_order = [&](Ledger& ledger) {
    if (ledger.has_groups()) ledger.order_groups(*groups, *context_);
    if (reader_) reader_->name_currencies(ledger);
  };
  Input input;
  input.ids = &ids;
  input.shortage = shortage_;
  if (slicer_) {
    slicer_->settle(ids.size(), true);
    slicer_->complete(input, put_in_order);
  }
  if (collects_edges_) input.edges = collector_.finish(ids.size());
  put_in_order(*ledger_);
  if (reader_) shortage_.blame([&] { finish_payments(input); });
  if (keeps_rows_) input.ledger = ledger_;
  Meter meter(*context_);
  for (RowNumber row = 0; has_weights_ && row < ledger_->size(); ++row) {
    weights_[row] = {ledger_->edge(row), weights_[ledger_->origin(row)].weight};
    meter.add(1);
  }
  if (has_weights_) weights_.resize(ledger_->size());
  input.weights = std::move(weights_);
  input.rows_skipped = rows_skipped_;
  input.load_ms = milliseconds_since(start_);
  return input;
}

}  // namespace hccc
