#include "api/row_needs.hpp"

#include <algorithm>

#include "api/requests.hpp"
#include "api/rule_options.hpp"

namespace hccc {
namespace {

bool sums_amounts(const Inquiry& inquiry) {
  return asks_for_rows(inquiry) && (inquiry.question & (kRows | kCloses)) == 0;
}

bool has_weights(const Inquiry& inquiry) {
  return inquiry.covers_edges() && inquiry.options.has("weight");
}

}  // namespace

bool asks_for_rows(const Inquiry& inquiry) {
  if ((inquiry.question & (kRows | kVertices | kProfile | kCloses | kLeads)) != 0) return true;
  return (inquiry.question & (kExplain | kRefresh)) != 0 && rank_by_of(inquiry) != RankBy::kCycles;
}

bool keeps_amounts(const Inquiry& inquiry) {
  const Options& options = inquiry.options;
  if (!options.has("amount")) return false;
  // Amounts tell which rows of two statements are one transfer.
  const bool finds_repeats =
      options.has("direction") &&
      (has_row_rule(options) || asks_for_rows(inquiry) || has_weights(inquiry));
  return options.has("tolerance") || inquiry.shows_hops() || sums_amounts(inquiry) ||
         weighs_by_amount(inquiry) || finds_repeats;
}

bool weighs_by_amount(const Inquiry& inquiry) {
  return has_weights(inquiry) && inquiry.options.list("weight") == inquiry.options.list("amount");
}

bool needs_currencies(const Inquiry& inquiry) {
  const Options& options = inquiry.options;
  return keeps_amounts(inquiry) &&
         (options.has("rates") || options.has("tolerance") || options.has("direction") ||
          sums_amounts(inquiry) || weighs_by_amount(inquiry));
}

bool amounts_give_direction(const Options& options) {
  return options.has("direction") &&
         std::ranges::count(options.list("amount"), options.text("direction")) > 0;
}

PaymentColumns::PaymentColumns(const Inquiry& inquiry) : gives_weights(weighs_by_amount(inquiry)) {
  const Options& options = inquiry.options;
  const auto add = [&](const char* option) {
    texts.push_back(options.text(option).value());
    return texts.size() - 1;
  };
  const bool has_marks = inquiry.reading.amounts_have_marks;
  if (!has_marks && (keeps_amounts(inquiry) || amounts_give_direction(options)))
    amounts = options.list("amount");
  if (options.has("direction") && (has_marks || !amounts_give_direction(options)))
    direction_at = add("direction");
  if (options.has("currency") && needs_currencies(inquiry)) currency_at = add("currency");
  statuses_at = texts.size();
  texts.insert(texts.end(), options.list("status").begin(), options.list("status").end());
}

}  // namespace hccc
