// Numbers as people write them, turned into the spelling that PostgreSQL prints. No digit is lost,
// since nothing passes through a float.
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

struct NumberStyle {
  // The currency sign, if there is one.
  std::string_view currency;
  // Such as EUR. Only read_amount sets it, to a part of its text.
  std::string_view unit;
  // Such as 007, +4930123 or 12E3: a number only where one is expected.
  bool like_a_code = false;
};

// Takes signs, parentheses, a currency sign, groups of thousands, exponents, Infinity and NaN.
// `decimal` is '.' or ','. Writes the number to `plain`.
std::optional<NumberStyle> read_number(std::string_view text, char decimal, std::string& plain);
// The same with a unit, as in "EUR 100.00" or "0.5 ETH". Only a column that must hold numbers is
// read so, since "12 Main" looks alike.
std::optional<NumberStyle> read_amount(std::string_view text, char decimal, std::string& plain);

}  // namespace files
}  // namespace hccc
