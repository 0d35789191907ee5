// Which CSV cells need an apostrophe in front, to reach a spreadsheet as the text that they are.
#pragma once

#include <string_view>

namespace hccc::cli {

// Whether a spreadsheet would run the text, or turn it into a number or a date that reads
// otherwise.
bool spreadsheet_would_change(std::string_view text);
// The same, but a date, a truth value or a number may become one, unless that loses digits.
bool spreadsheet_would_damage(std::string_view text);

}  // namespace hccc::cli
