#include "api/payment_reader.hpp"

#include "api/solver_settings.hpp"
#include "base/names.hpp"
#include "base/terms.hpp"
#include "columns/date_digits.hpp"
#include "columns/statement_columns.hpp"

namespace hccc {
namespace {

constexpr std::size_t kLongestQuotedFlag = 40;
// Refunds are rarer, and the payments on a statement seldom are.
constexpr std::uint64_t kMostRowsForEachOutgoing = 20;

bool is_zero(const Decimal& number) {
  return number.is_finite() && number.coefficient() == 0;
}

// A column that is NULL adds nothing.
std::optional<Decimal> sum_of(const std::optional<Decimal>& a, const std::optional<Decimal>& b) {
  if (!a || !b) return a ? a : b;
  if (is_zero(*a) || is_zero(*b)) return is_zero(*b) ? a : b;
  if (a->is_finite() && b->is_finite()) return *a + *b;
  return a->is_finite() || b->is_finite() ? (a->is_finite() ? b : a) : Decimal::parse("NaN");
}

// Banks write the money out with a minus or without.
std::optional<Decimal> as_outgoing(const std::optional<Decimal>& amount) {
  if (!amount || amount->is_negative() || amount->is_nan()) return amount;
  return amount->is_finite() ? -*amount : Decimal::infinity(true);
}

std::string deed_in_one_unit(const Analysis& analysis) {
  if (weighs_by_amount(analysis)) return term::option("weight") + " would sum";
  if (analysis.has(Trait::kComparesWithChance)) return "a profile would compare";
  if (analysis.options.has("tolerance")) return term::option("tolerance") + " would compare";
  if (analysis.keeps_payments_only() || !asks_for_rows(analysis)) return "";
  if (analysis.has(Trait::kRanksVertices)) return "the ranking would sum";
  const bool ranks = analysis.has(Trait::kRanksCover);
  return ranks && rank_by_of(analysis) != RankBy::kRows ? "the ranking would compare" : "";
}

double seconds_in_days(double seconds) {
  return seconds / 86'400;
}

// Large numbers count seconds or their fractions from 1970. Small ones are taken for days.
double number_in_days(double time) {
  if (time >= 1e7 && time < 1e14) {
    if (const std::optional<DateDigits> date = likely_date_digits(static_cast<std::int64_t>(time)))
      return seconds_in_days(static_cast<double>(date->seconds));
  }
  if (time < 1e8) return time;
  while (time >= 1e11) time /= 1000;
  return seconds_in_days(time);
}

std::string count_of(std::uint64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

bool PaymentReader::is_needed(const Analysis& analysis, const PaymentColumns& columns) {
  return !columns.texts.empty() || columns.amounts.size() > 1 ||
         analysis.options.has("direction") || columns.gives_weights ||
         analysis.reading.needs_money || analysis.reading.needs_addresses;
}

PaymentReader::PaymentReader(const Analysis& analysis, const PaymentColumns& columns,
                             Context& context)
    : context_(&context),
      columns_(columns),
      reading_(analysis.reading),
      direction_(analysis.options.text("direction").value_or("")),
      is_statement_(analysis.options.has("direction")),
      is_live_(analysis.question == kCloses && !analysis.options.has("rates")),
      tells_of_units_(analysis.keeps_payments_only()),
      deed_(deed_in_one_unit(analysis)) {
  if (is_statement_) way_of_truth_ = way_of_truth(ColumnWords({&direction_, 1}), 0);
  if (columns.currency_at) currencies_.emplace(analysis, context);
  for (const std::string& name : std::span(columns.texts).subspan(columns.statuses_at))
    statuses_.emplace_back(name);
}

bool PaymentReader::is_payment(const RowValues& values, const BookedValues& booked) {
  const auto leave_out = [](std::uint64_t& count) { return ++count == 0; };
  for (std::size_t i = 0; i < statuses_.size(); ++i) {
    if (statuses_[i].says_failed(booked.texts[columns_.statuses_at + i]))
      return leave_out(counts_.failed);
  }
  if (reading_.needs_money && values.amount && is_zero(*values.amount))
    return leave_out(counts_.without_money);
  if (reading_.needs_addresses &&
      (is_zero_address(booked.source) || is_zero_address(booked.target)))
    return leave_out(counts_.of_zero_address);
  return true;
}

Error PaymentReader::unknown_direction(std::string_view value) const {
  return {sqlstate::kInvalidParameter,
          "cannot tell which way the money went by " +
              (value.size() <= kLongestQuotedFlag ? in_quotes(value) : "a value") + " in column " +
              in_quotes(direction_),
          "A direction is a sign, or a flag such as D and C or out and in. Leave other rows out "
          "with " +
              term::option("where") + ", or name another column in " + term::option("direction") +
              "."};
}

std::optional<Way> PaymentReader::way_of(RowValues& values, const BookedValues& booked) const {
  if (!columns_.direction_at) {
    if (!values.amount || values.amount->is_nan() || is_zero(*values.amount)) return std::nullopt;
    return values.amount->is_negative() ? Way::kOut : Way::kIn;
  }
  const std::string_view flag = without_padding(booked.texts[*columns_.direction_at]);
  if (flag.empty()) return std::nullopt;
  if (reading_.amounts_have_marks) {
    if (!way_of_sign(flag)) return std::nullopt;
    if (const std::optional<MarkedAmount> amount = read_marked_amount(flag)) return amount->way;
    throw unknown_direction(flag);
  }
  if (const std::optional<bool> truth = way_of_truth_ ? truth_of(flag) : std::nullopt)
    return *truth == (way_of_truth_ == Way::kOut) ? Way::kOut : Way::kIn;
  if (const std::optional<Way> way = way_of_flag(flag)) return way;
  if (!reading_.direction_is_number) throw unknown_direction(flag);
  return way_of_sign(flag);
}

Booking PaymentReader::read(RowValues& values, const BookedValues& booked) {
  if (reading_.amounts_have_marks) {
    const std::string_view text = booked.texts[columns_.direction_at.value()];
    const std::optional<MarkedAmount> amount = read_marked_amount(text);
    values.amount = Decimal::parse(amount ? amount->size : text);
  } else if (columns_.amounts.size() > 1) {
    const bool is_signed = is_statement_ && !columns_.direction_at;
    values.amount =
        sum_of(is_signed ? as_outgoing(values.amount) : values.amount, booked.second_amount);
  }
  if (!is_payment(values, booked)) return Booking::kNoPayment;
  line_ = {};
  if (is_statement_) {
    // Cash and charges have no counterparty.
    if (booked.target.data() != nullptr && without_padding(booked.target).empty())
      return Booking::kLacksEnd;
    const std::optional<Way> way = way_of(values, booked);
    // A row of no money, which is no sign of a fault, goes neither way.
    if (!way) {
      return values.amount && is_zero(*values.amount) ? Booking::kLacksEnd
                                                      : Booking::kLacksDirection;
    }
    line_.is_incoming = way == Way::kIn;
    counts_.incoming += way == Way::kIn ? 1 : 0;
    if (values.amount) values.amount = without_sign(*values.amount);
  }
  values.currency = 0;
  if (values.amount) {
    saw_a_minus_ = saw_a_minus_ || values.amount->is_negative();
    // The new row of a live check need not state its currency.
    const std::string_view unit = currencies_ ? booked.texts[*columns_.currency_at] : "";
    if (currencies_ && !(is_live_ && unit.data() == nullptr))
      line_.currency = currencies_->take(unit, values);
  }
  if (columns_.gives_weights)
    values.weight = values.amount ? std::optional(values.amount->to_double()) : std::nullopt;
  ++counts_.payments;
  return line_.is_incoming ? Booking::kIncoming : Booking::kPayment;
}

void PaymentReader::check_currencies() const {
  if (!currencies_) return;
  currencies_->check_rates();
  if (currencies_->are_mixed() && !deed_.empty()) throw currencies_->refusal(deed_);
}

void PaymentReader::name_currencies(Ledger& ledger) const {
  if (currencies_ && currencies_->are_several())
    ledger.name_currencies(currencies_->names(), *context_);
}

bool PaymentReader::drop_twins(Ledger& ledger, bool times_are_seconds) {
  if (is_statement_ && counts_.incoming > 0) {
    const Vector<RowNumber> rows = rows_without_repeats(
        ledger, lines_, times_are_seconds ? seconds_in_days : number_in_days, *context_);
    lines_ = Vector<StatementLine>();
    counts_.repeated = ledger.size() - rows.size();
    if (counts_.repeated > 0) ledger.keep_only(rows, *context_);
  }
  if (!saw_a_minus_ || !reading_.needs_money || !ledger.has_times()) return false;
  const std::optional<Vector<RowNumber>> rows = rows_without_reversals(ledger, *context_);
  if (!rows) return false;
  counts_.reversed = ledger.size() - rows->size();
  ledger.keep_only(*rows, *context_);
  return true;
}

std::string PaymentReader::left_out() const {
  std::vector<std::string> parts;
  const auto add = [&](std::uint64_t count, const std::string& which) {
    if (count > 0) parts.push_back(fmt::format("{} {}", count, which));
  };
  const auto statuses = std::span(columns_.texts).subspan(columns_.statuses_at);
  add(counts_.failed, "failed or cancelled by " + joined(statuses, " or ", in_quotes));
  add(counts_.without_money, "of no money");
  add(counts_.of_zero_address, "from or to the zero address");
  add(counts_.reversed, "reversed or reversing");
  return joined(parts);
}

void PaymentReader::report() const {
  const std::string take_over = "To choose these rows yourself, give " + term::option("where") +
                                " a condition on the column of the status, the amount or the ids.";
  const std::uint64_t others =
      counts_.failed + counts_.without_money + counts_.of_zero_address + counts_.reversed;
  if (others > 0 && counts_.payments == 0) {
    throw Error(sqlstate::kInvalidParameter, "no row is a payment", take_over,
                "The rows are: " + left_out() + ".");
  }
  const std::uint64_t outgoing = counts_.payments - counts_.incoming;
  if (reading_.has_guessed_sign && !reading_.amounts_have_marks && outgoing > 0 &&
      outgoing * kMostRowsForEachOutgoing < counts_.payments) {
    throw Error(sqlstate::kInvalidParameter,
                "cannot tell whether the few negative amounts in column " + in_quotes(direction_) +
                    " are refunds or the money out",
                "For a statement, name that column in " + term::option("direction") +
                    ". If every row goes from its source to its target, use " +
                    term::off("direction") + ".");
  }
  if (is_statement_) {
    context_->notice(
        {notice_kind::kStatement,
         "read a statement by " + in_quotes(direction_) + ": turned " +
             count_of(counts_.incoming, "incoming row") + " round" +
             (counts_.repeated > 0 ? ", and counted " + count_of(counts_.repeated, "transfer") +
                                         " in two statements once"
                                   : ""),
         "If every row goes from its source to its target, use " + term::off("direction") + "."});
  }
  if (others > 0) {
    context_->notice({notice_kind::kNoPayments,
                      "left out " + count_of(others, "row") + " that " +
                          (others == 1 ? "is not a payment: " : "are not payments: ") + left_out(),
                      take_over});
  }
  if (currencies_ && currencies_->are_mixed() && tells_of_units_)
    context_->notice(currencies_->notice());
}

}  // namespace hccc
