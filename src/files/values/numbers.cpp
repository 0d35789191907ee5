#include "files/values/numbers.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr int kMaxExponent = 400;
constexpr std::size_t kMaxNumberBytes = 1000;
constexpr std::size_t kLongestUnit = 16;

std::string_view take_currency(std::string_view& text) {
  for (const std::string_view sign : {"$", "€", "£", "¥", "₹"}) {
    if (!take(text, sign)) continue;
    text = trimmed(text);
    return sign;
  }
  return {};
}

bool take_minus(std::string_view& text) {
  return take(text, "-") || take(text, "\u2212");
}

bool take_parentheses(std::string_view& text) {
  if (text.size() <= 2 || text.front() != '(' || text.back() != ')') return false;
  text = text.substr(1, text.size() - 2);
  return true;
}

// Groups hold three digits. All but the last may hold two, as in India.
bool take_whole_part(std::string_view& text, char decimal, std::string& digits) {
  digits = take_while(text, is_digit);
  if (text.empty() || text[0] == decimal) return true;
  const std::string_view marks[] = {decimal == '.' ? "," : ".", " ", "\u00a0", "\u202f", "'", "’"};
  for (const std::string_view mark : marks) {
    std::size_t group = 0;
    while (text.starts_with(mark) && text.size() > mark.size() && is_digit(text[mark.size()])) {
      if (group == 0 && (digits.empty() || digits.size() > 3 || digits[0] == '0')) return false;
      text.remove_prefix(mark.size());
      const std::string_view more = take_while(text, is_digit);
      group = more.size();
      if (group != 3 && (group != 2 || mark != ",")) return false;
      digits.append(more);
    }
    if (group > 0) return group == 3;
  }
  return true;
}

bool is_in_unit(char c) {
  return is_letter(c) || c == '$' || is_beyond_ascii(c);
}

// Factors and codes would pass for units, as in 5k, 1.2 bn and INV123.
bool is_likely_unit(std::string_view word, bool stands_apart) {
  if (word.size() < 2 || word.size() > kLongestUnit) return false;
  for (const char* factor : {"mm", "mn", "bn", "mio", "mrd", "thousand", "million", "billion"}) {
    if (lower_case(word) == factor) return false;
  }
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  return stands_apart || !std::ranges::all_of(word, is_letter) ||
         (word.size() == 3 && std::ranges::all_of(word, is_capital));
}

// Empty if there is none.
std::string_view find_unit(std::string_view text) {
  while (take(text, "(") || take(text, "-") || take(text, "+") || take(text, "\u2212")) {
  }
  if (text.ends_with(')')) text.remove_suffix(1);
  std::string_view rest = text;
  const std::string_view before = take_while(rest, is_in_unit);
  if (is_likely_unit(trimmed(before), rest.starts_with(' ') || trimmed(before) != before)) {
    return trimmed(before);
  }
  // A token's name may hold anything, as USDC.e does.
  const std::size_t space = text.rfind(' ');
  if (space != std::string_view::npos && space + 1 < text.size() && is_in_unit(text[space + 1])) {
    const std::string_view after = text.substr(space + 1);
    return is_likely_unit(after, true) ? after : "";
  }
  std::size_t start = text.size();
  while (start > 0 && is_in_unit(text[start - 1])) --start;
  const std::string_view after = text.substr(start);
  return is_likely_unit(trimmed(after), trimmed(after) != after) ? trimmed(after) : "";
}

}  // namespace

std::string WrittenNumber::plain() const {
  if (!word.empty()) return std::string(word);
  std::string text = digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
  if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
  if (places > 0) text.insert(text.size() - places, 1, '.');
  if (negative && !is_zero()) text.insert(0, 1, '-');
  return text;
}

std::optional<WrittenNumber> read_number(std::string_view text, char decimal) {
  text = trimmed(text);
  if (text.empty() || text.size() > kMaxNumberBytes) return std::nullopt;
  WrittenNumber number;
  bool& negative = number.negative = take_parentheses(text);
  bool plus = false;
  if (!is_digit(text[0])) {
    number.currency = take_currency(text);
    if (!negative && !number.currency.empty()) negative = take_parentheses(text);
    // Accountants write a dash for zero.
    if (!number.currency.empty() && text == "-") text = "0";
    if (!negative) negative = take_minus(text);
    plus = !negative && take(text, "+");
    if (number.currency.empty()) number.currency = take_currency(text);
  }
  if (!text.empty() && is_letter(text[0])) {
    const std::string word = lower_case(text);
    if (word != "nan" && word != "inf" && word != "infinity") return std::nullopt;
    number.word = word == "nan" ? "NaN" : negative ? "-Infinity" : "Infinity";
    return number;
  }

  std::string& digits = number.digits;
  if (!take_whole_part(text, decimal, digits)) return std::nullopt;
  auto point = std::ssize(digits);
  const bool has_fraction = take(text, {&decimal, 1});
  number.like_a_code = !has_fraction && (plus || (point > 1 && digits[0] == '0'));
  if (has_fraction) digits.append(take_while(text, is_digit));
  if (digits.empty()) return std::nullopt;
  if (take(text, "e") || take(text, "E")) {
    const bool down = take(text, "-");
    if (!down && !take(text, "+") && !has_fraction) number.like_a_code = true;
    const std::string_view power = take_while(text, is_digit);
    int exponent = kMaxExponent + 1;
    std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (exponent > kMaxExponent) return std::nullopt;
    point += down ? -exponent : exponent;
    if (point > std::ssize(digits)) digits.resize(point, '0');
  }
  number.places = std::ssize(digits) - point;
  if (text.empty()) return number;
  if (!negative && !plus) negative = take_minus(text);
  text = trimmed(text);
  if (number.currency.empty()) number.currency = take_currency(text);
  return text.empty() ? std::optional(std::move(number)) : std::nullopt;
}

std::optional<WrittenNumber> read_amount(std::string_view text, char decimal) {
  std::optional<WrittenNumber> number = read_number(text, decimal);
  const std::string_view unit = number ? "" : find_unit(trimmed(text));
  if (unit.empty()) return number;
  // A unit stands where a currency sign may, or else goes with one, as in "$5 CAD".
  const std::size_t at = unit.data() - text.data();
  number = read_number(std::string(text).replace(at, unit.size(), "$"), decimal);
  if (number) {
    number->currency = {};
  } else {
    number = read_number(std::string(text).erase(at, unit.size()), decimal);
  }
  if (number) number->unit = unit;
  return number;
}

}  // namespace files
}  // namespace hccc
