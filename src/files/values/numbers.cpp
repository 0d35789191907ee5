#include "files/values/numbers.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr int kMaxExponent = 400;
constexpr std::size_t kMaxNumberBytes = 1000;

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

}  // namespace files
}  // namespace hccc
