// How values are written for JSON, for a shell and in results.
#pragma once

#include <string>
#include <string_view>

namespace hccc::cli {

// In quotes, and safe inside an HTML script element.
std::string json_string(std::string_view text);
// The shortest digits that read back as the value.
std::string number_text(double value);
// As both SQL and JSON spell it.
std::string truth_text(bool value);
// In quotes for a shell, unless it has only letters, digits and `plain_signs`.
std::string shell_word(const std::string& text, std::string_view plain_signs = "_.");

// Does not search the text that it has put in.
void replace_all(std::string& text, std::string_view old_text, std::string_view new_text);

}  // namespace hccc::cli
