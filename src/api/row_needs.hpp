// What a question needs of each row, beside its ends. It follows from the analysis alone, once
// detection has completed that.
#pragma once

#include "api/analysis.hpp"

namespace hccc {

// Whether the answer speaks of single rows, or of their sums.
bool asks_for_rows(const Analysis& analysis);
bool keeps_amounts(const Analysis& analysis);
// Whether the column of `weight` is the amount, and so is read like one.
bool weighs_by_amount(const Analysis& analysis);
bool needs_currencies(const Analysis& analysis);
// Whether `direction` names an amount, whose sign, mark or column then gives it.
bool amounts_give_direction(const Options& options);

// The columns that a host passes to an Intake, beside the time, the key, the weight and `per`.
struct PaymentColumns {
  explicit PaymentColumns(const Analysis& analysis);

  // As numbers. There are two at most.
  std::vector<std::string> amounts;
  // As text: the direction, the currency and the statuses, as far as they are needed.
  std::vector<std::string> texts;
  std::optional<std::size_t> direction_at;
  std::optional<std::size_t> currency_at;
  std::size_t statuses_at = 0;
  // If so, the host need not read the weight.
  bool gives_weights;
};

}  // namespace hccc
