#include "cli/output/spreadsheet.hpp"

#include <algorithm>
#include <array>

#include "base/names.hpp"
#include "files/text.hpp"
#include "files/values/dates.hpp"
#include "files/values/numbers.hpp"
#include "ledger/decimal.hpp"

namespace hccc::cli {

bool is_formula(std::string_view text) {
  take_while(text, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  if (text.find_first_of("+-") != 0) return text.find_first_of("=@") == 0;
  const std::optional<Decimal> number = Decimal::parse(text);
  return text.find_first_not_of("0123456789.,", 1) != std::string_view::npos &&
         !(number && number->is_finite());
}

bool spreadsheet_would_change(std::string_view text) {
  // From twelve digits on they show, and save, an exponent.
  if (plain_integer(text)) return text.size() > 11;
  if (text.find_first_of("'\t\r\n") == 0 || trimmed(text).find_first_of("=+-@") == 0) return true;
  std::string word = lower_case(text);
  if (word == "true" || word == "false") return true;
  if (std::ranges::none_of(text, is_digit)) return false;
  const bool starts_with_letter = is_letter(text[0]);
  std::erase_if(word, [](char c) {
    return is_digit(c) || std::string_view(" .,/:+-%$()").find(c) != std::string_view::npos;
  });
  if (starts_with_letter) return month_number(word) > 0;
  const auto is_word = [&](const char* known) { return word == known; };
  return month_number(word) > 0 ||
         std::ranges::any_of(std::array{"", "e", "t", "a", "p", "am", "pm", "€", "£", "¥"},
                             is_word);
}

}  // namespace hccc::cli
