#include "files/values/amounts.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kLongestUnit = 16;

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
