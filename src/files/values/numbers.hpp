// Numbers as people write them. No digit is lost, since nothing passes through a float.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace hccc {
inline namespace files {

// Only where a bigint would print the same text, so not for 007, +7 or 7.0.
inline std::optional<std::int64_t> plain_integer(std::string_view text) {
  std::int64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  if (text.size() > 1 && text[text[0] == '-' ? 1 : 0] == '0') return std::nullopt;
  return value;
}

// digits × 10^-places.
struct WrittenNumber {
  bool negative = false;
  std::string digits;
  std::size_t places = 0;
  // In place of the digits: NaN, Infinity or -Infinity.
  std::string_view word;
  // The currency sign, if there is one.
  std::string_view currency;
  // Such as EUR. Only read_amount sets it, to a part of its text.
  std::string_view unit;
  // Such as 007, +4930123 or 12E3: a number only where one is expected.
  bool like_a_code = false;

  bool is_zero() const {
    return word.empty() && digits.find_first_not_of('0') == std::string::npos;
  }
  // As PostgreSQL prints it.
  std::string plain() const;
};

// Takes signs, parentheses, a currency sign, groups of thousands, exponents, Infinity and NaN.
// `decimal` is '.' or ','.
std::optional<WrittenNumber> read_number(std::string_view text, char decimal);
// The same with a unit, as in "EUR 100.00" or "0.5 ETH". Only a column that must hold numbers is
// read so, since "12 Main" looks alike.
std::optional<WrittenNumber> read_amount(std::string_view text, char decimal);

// With a decimal point if that fits, and else with a comma.
inline std::optional<WrittenNumber> read_any_number(std::string_view text) {
  const std::optional<WrittenNumber> number = read_number(text, '.');
  return number ? number : read_number(text, ',');
}

inline bool is_amount(std::string_view text) {
  return read_amount(text, '.') || read_amount(text, ',');
}

}  // namespace files
}  // namespace hccc
