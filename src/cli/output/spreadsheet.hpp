// Which CSV cells need an apostrophe in front, to reach a spreadsheet as the text that they are.
#pragma once

#include <string_view>

namespace hccc::cli {

// Whether a spreadsheet would run the text. A sign before a number starts no formula.
bool is_formula(std::string_view text);
// Also if it would turn it into a number or a date that reads otherwise. For the CSV that a report
// saves, which is for spreadsheets and not for programs.
bool spreadsheet_would_change(std::string_view text);

}  // namespace hccc::cli
