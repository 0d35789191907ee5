#include "api/row_needs.hpp"

#include <algorithm>

#include "api/rule_options.hpp"
#include "api/solver_settings.hpp"

namespace hccc {
namespace {

bool ranks_cover_by_rows(const Analysis& analysis) {
  return analysis.has(Trait::kRanksCover) && rank_by_of(analysis) != RankBy::kCycles;
}

bool sums_amounts(const Analysis& analysis) {
  return analysis.has(Trait::kSumsAmounts) || ranks_cover_by_rows(analysis);
}

bool has_weights(const Analysis& analysis) {
  return analysis.covers_edges() && analysis.options.has("weight");
}

}  // namespace

bool asks_for_rows(const Analysis& analysis) {
  return analysis.has(Trait::kAsksForRows) || ranks_cover_by_rows(analysis);
}

bool keeps_amounts(const Analysis& analysis) {
  const Options& options = analysis.options;
  if (!options.has("amount")) return false;
  // Amounts tell which rows of two statements are one transfer.
  const bool finds_repeats =
      options.has("direction") &&
      (has_row_rule(options) || asks_for_rows(analysis) || has_weights(analysis));
  return options.has("tolerance") || analysis.shows_hops() || sums_amounts(analysis) ||
         weighs_by_amount(analysis) || finds_repeats;
}

bool weighs_by_amount(const Analysis& analysis) {
  return has_weights(analysis) &&
         analysis.options.list("weight") == analysis.options.list("amount");
}

bool needs_currencies(const Analysis& analysis) {
  const Options& options = analysis.options;
  return keeps_amounts(analysis) &&
         (options.has("rates") || options.has("tolerance") || options.has("direction") ||
          sums_amounts(analysis) || weighs_by_amount(analysis));
}

bool amounts_give_direction(const Options& options) {
  return options.has("direction") &&
         std::ranges::count(options.list("amount"), options.text("direction")) > 0;
}

PaymentColumns::PaymentColumns(const Analysis& analysis)
    : gives_weights(weighs_by_amount(analysis)) {
  const Options& options = analysis.options;
  const auto add = [&](const char* option) {
    texts.push_back(options.text(option).value());
    return texts.size() - 1;
  };
  const bool has_marks = analysis.reading.amounts_have_marks;
  if (!has_marks && (keeps_amounts(analysis) || amounts_give_direction(options)))
    amounts = options.list("amount");
  if (options.has("direction") && (has_marks || !amounts_give_direction(options)))
    direction_at = add("direction");
  if (options.has("currency") && needs_currencies(analysis)) currency_at = add("currency");
  statuses_at = texts.size();
  texts.insert(texts.end(), options.list("status").begin(), options.list("status").end());
}

}  // namespace hccc
