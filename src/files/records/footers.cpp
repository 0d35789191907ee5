#include "files/records/footers.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kLongestCaption = 60;
constexpr std::string_view kCountWords[] = {"row", "rows", "record", "records"};
constexpr std::string_view kTotalWords[] = {
    "total",  "totals", "subtotal", "sum",   "summe", "gesamt", "gesamtsumme", "totale", "totaal",
    "totalt", "suma",   "summa",    "razem", "Итого", "合計",   "合计",        "总计"};
// These may go with one of them.
constexpr std::string_view kTotalModifiers[] = {"grand",  "sub",     "net",    "report",
                                                "amount", "general", "général"};

bool is_in_word(char c) {
  return is_letter(c) || is_beyond_ascii(c);
}

// Passes what is no word, and then one word, which it gives in lower case.
std::string take_next_word(std::string_view& text) {
  take_while(text, [](char c) { return !is_in_word(c); });
  return lower_case(take_while(text, is_in_word));
}

// "Grand Total", "Total (EUR)" or "Total: 297".
bool is_total_caption(std::string_view text) {
  if (text.size() > kLongestCaption) return false;
  // SAP marks each level of totals with one more star.
  if (text.find_first_not_of('*') == std::string_view::npos) return true;
  text = text.substr(0, text.find_first_of(":("));
  if (has_digit(text)) return false;
  bool has_total = false;
  while (!text.empty()) {
    const std::string word = take_next_word(text);
    if (std::ranges::count(kTotalWords, word) > 0) {
      has_total = true;
    } else if (!word.empty() && std::ranges::count(kTotalModifiers, word) == 0) {
      return false;
    }
  }
  return has_total;
}

std::span<const Field> from_first_text(std::span<const Field> fields) {
  while (!fields.empty() && fields[0].text.empty()) fields = fields.subspan(1);
  return fields;
}

}  // namespace

bool counts_rows(std::span<const Field> fields) {
  // Spaces may have split it.
  std::string line;
  for (; !fields.empty() && !fields[0].text.empty(); fields = fields.subspan(1)) {
    line.append(fields[0].text).append(" ");
    if (line.size() > kLongestCaption) return false;
  }
  if (!from_first_text(fields).empty()) return false;
  std::string_view text = trimmed(line);
  // MySQL adds the time that the query took.
  if (text.ends_with(" sec)")) text = text.substr(0, text.rfind(" ("));
  const bool enclosed = text.ends_with(')') && take(text, "(");
  if (take_while(text, is_digit).empty() || !take(text, " ") || has_digit(text)) return false;
  // In parentheses, the word may be of any language.
  return (enclosed && is_in_word(text[0])) ||
         std::ranges::count(kCountWords, take_next_word(text)) > 0;
}

bool is_total(std::span<const Field> fields) {
  fields = from_first_text(fields);
  return !fields.empty() && is_total_caption(fields[0].text) &&
         std::ranges::all_of(fields.subspan(1), [](const Field& field) {
           return field.text.empty() || is_amount(field.text);
         });
}

bool is_ruler(std::span<const Field> fields) {
  const auto is_line = [](const Field& field) {
    return field.text.starts_with("--") &&
           field.text.find_first_not_of("-+ ") == std::string_view::npos;
  };
  return std::ranges::all_of(fields, is_line);
}

bool is_captioned_remark(std::span<const Field> fields) {
  fields = from_first_text(fields);
  if (fields.empty() || !from_first_text(fields.subspan(1)).empty()) return false;
  std::string_view text = fields[0].text;
  return !take_while(text, [](char c) { return is_in_word(c) || c == ' '; }).empty() &&
         text.starts_with(": ");
}

}  // namespace files
}  // namespace hccc
