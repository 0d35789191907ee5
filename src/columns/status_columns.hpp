// Which columns say that a payment failed or was cancelled, and by which values.
#pragma once

#include "columns/value_facts.hpp"

namespace hccc {

// Those about the row itself, and not such as account_status.
std::vector<std::size_t> likely_statuses(const SpareColumns& columns);

// Reads a column's values as its name suggests.
class StatusTest {
 public:
  explicit StatusTest(const std::string& column);
  bool says_failed(std::string_view value);

 private:
  // As in status, is_error, success and cancelled_at.
  enum class Form { kWord, kTrueFails, kFalseFails, kTimeFails };
  bool reads_as_failed(std::string_view value) const;

  Form form_ = Form::kWord;
  // Nearly all rows have the same one.
  std::optional<std::string> last_success_;
};

// The address from which a chain mints tokens, and to which it burns them.
bool is_zero_address(std::string_view id);

}  // namespace hccc
