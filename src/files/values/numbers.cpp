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

// `point` is how many of the digits stand before the decimal point.
void place_point(std::string& digits, std::ptrdiff_t point, bool negative) {
  if (point < 1) digits.insert(0, 1 - point, '0');
  const std::size_t whole = std::max<std::ptrdiff_t>(point, 1);
  if (whole > digits.size()) digits.resize(whole, '0');
  const std::size_t first = digits.find_first_not_of('0');
  if (whole < digits.size()) digits.insert(whole, 1, '.');
  digits.erase(0, std::min(first, whole - 1));
  if (negative && first != std::string::npos) digits.insert(0, 1, '-');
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

std::optional<NumberStyle> read_number(std::string_view text, char decimal, std::string& plain) {
  text = trimmed(text);
  if (text.empty() || text.size() > kMaxNumberBytes) return std::nullopt;
  NumberStyle style;
  bool negative = take_parentheses(text);
  bool plus = false;
  if (!is_digit(text[0])) {
    style.currency = take_currency(text);
    if (!negative && !style.currency.empty()) negative = take_parentheses(text);
    // Accountants write a dash for zero.
    if (!style.currency.empty() && text == "-") text = "0";
    if (!negative) negative = take_minus(text);
    plus = !negative && take(text, "+");
    if (style.currency.empty()) style.currency = take_currency(text);
  }
  if (!text.empty() && is_letter(text[0])) {
    const std::string word = lower_case(text);
    if (word != "nan" && word != "inf" && word != "infinity") return std::nullopt;
    plain = word == "nan" ? "NaN" : negative ? "-Infinity" : "Infinity";
    return style;
  }

  if (!take_whole_part(text, decimal, plain)) return std::nullopt;
  auto point = static_cast<std::ptrdiff_t>(plain.size());
  const bool has_fraction = take(text, {&decimal, 1});
  style.like_a_code = !has_fraction && (plus || (point > 1 && plain[0] == '0'));
  if (has_fraction) plain.append(take_while(text, is_digit));
  if (plain.empty()) return std::nullopt;
  if (take(text, "e") || take(text, "E")) {
    const bool down = take(text, "-");
    if (!down && !take(text, "+") && !has_fraction) style.like_a_code = true;
    const std::string_view digits = take_while(text, is_digit);
    int exponent = kMaxExponent + 1;
    std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    if (exponent > kMaxExponent) return std::nullopt;
    point += down ? -exponent : exponent;
  }
  if (!text.empty()) {
    if (!negative && !plus) negative = take_minus(text);
    text = trimmed(text);
    if (style.currency.empty()) style.currency = take_currency(text);
    if (!text.empty()) return std::nullopt;
  }
  place_point(plain, point, negative);
  return style;
}

std::optional<NumberStyle> read_amount(std::string_view text, char decimal, std::string& plain) {
  std::optional<NumberStyle> style = read_number(text, decimal, plain);
  if (style) return style;
  const std::string_view unit = find_unit(trimmed(text));
  if (unit.empty()) return std::nullopt;
  // A unit stands where a currency sign may, or else goes with one, as in "$5 CAD".
  const std::size_t at = unit.data() - text.data();
  style = read_number(std::string(text).replace(at, unit.size(), "$"), decimal, plain);
  if (style) {
    style->currency = {};
  } else {
    style = read_number(std::string(text).erase(at, unit.size()), decimal, plain);
  }
  if (style) style->unit = unit;
  return style;
}

}  // namespace files
}  // namespace hccc
