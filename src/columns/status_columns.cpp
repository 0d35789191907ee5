#include "columns/status_columns.hpp"

#include <algorithm>

#include "columns/statement_values.hpp"

namespace hccc {
namespace {

constexpr std::string_view kStatusWords = "status state outcome result sts";
constexpr std::string_view kFailureWords =
    "failed failure fail error iserror cancelled canceled iscancelled cancel canc rejected reject "
    "rjct declined decline denied refused void voided reverted revert reversed aborted expired "
    "bounced dropped unsuccessful fehlgeschlagen storniert abgelehnt";
constexpr std::string_view kSuccessWords = "success successful succeeded receipt txreceipt";
constexpr std::string_view kRowWords =
    "is has was flag at on date code payment transfer transaction trans tx txn order trade booking "
    "settlement processing execution final current";

bool is_ascii_letter(char c) {
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

// As in FAILED, Error(0) and "payment declined", but not in "not cancelled" or cancel_requested.
bool has_failure_word(std::string_view value) {
  bool fails = false;
  for (const char* end = value.begin(); end != value.end();) {
    const char* start = std::find_if(end, value.end(), is_ascii_letter);
    end = std::find_if_not(start, value.end(), is_ascii_letter);
    if (is_one_of({start, end}, kFailureWords)) {
      fails = true;
    } else if ((fails || end != value.end()) &&
               is_one_of({start, end}, "no not non without partially partly requested pending")) {
      return false;
    }
  }
  return fails;
}

}  // namespace

std::vector<std::size_t> likely_statuses(const SpareColumns& columns) {
  static const std::string all = std::string(kStatusWords) + " " + std::string(kFailureWords) +
                                 " " + std::string(kSuccessWords) + " " + std::string(kRowWords);
  const ColumnWords& words = columns.words();
  return columns.all([&](std::size_t column) {
    if (!words.has_only(column, all)) return false;
    // Other times, such as expired_at and cancel_at, may be set in advance.
    if (words.has_any(column, "at on date"))
      return words.has_any(column, "failed cancelled canceled rejected declined voided reversed");
    if (words.has_any(column, kFailureWords)) return !words.has_any(column, "code");
    return words.has_any(column, kStatusWords) ||
           (words.has_any(column, kSuccessWords) && !words.has_any(column, "receipt"));
  });
}

StatusTest::StatusTest(const std::string& column) {
  const ColumnWords words({&column, 1});
  if (words.has_any(0, kFailureWords)) {
    form_ = words.has_any(0, "at on date") ? Form::kTimeFails : Form::kTrueFails;
  } else if (words.has_any(0, kSuccessWords)) {
    form_ = Form::kFalseFails;
  }
}

bool StatusTest::says_failed(std::string_view value) {
  if (last_success_ == value) return false;
  if (reads_as_failed(value)) return true;
  last_success_ = value;
  return false;
}

bool StatusTest::reads_as_failed(std::string_view value) const {
  if (form_ == Form::kTimeFails) {
    // Some tables write a far date for never.
    const auto has = [&](const char* year) { return value.find(year) != std::string_view::npos; };
    return way_of_sign(value) && !has("0001-") && !has("1900-") && !has("1970-") && !has("9999-");
  }
  if (form_ != Form::kWord) {
    if (const std::optional<bool> truth = truth_of(value))
      return *truth == (form_ == Form::kTrueFails);
  }
  return has_failure_word(value);
}

bool is_zero_address(std::string_view id) {
  id = without_padding(id);
  // As 20 or 32 bytes, or in hex digits.
  if (id.size() < 20 || (id.back() != '0' && id.back() != '\0')) return false;
  if (id.back() == '\0')
    return (id.size() == 20 || id.size() == 32) &&
           id.find_first_not_of('\0') == std::string_view::npos;
  if (id.starts_with("0x") || id.starts_with("\\x")) id.remove_prefix(2);
  return (id.size() == 40 || id.size() == 64) &&
         id.find_first_not_of('0') == std::string_view::npos;
}

}  // namespace hccc
