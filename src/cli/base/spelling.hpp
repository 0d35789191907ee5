// How values are written for JSON, as flags and in results.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/terms.hpp"

namespace hccc::cli {

// In quotes, and safe inside an HTML script element.
std::string json_string(std::string_view text);
// The shortest digits that read back as the value.
std::string number_text(double value);
// As both SQL and JSON spell it.
std::string truth_text(bool value);
using term::shell_word;
// The flags that name these id columns, for a hint.
std::string id_flags(const std::vector<std::string>& source,
                     const std::vector<std::string>& target);

// Does not search the text that it has put in.
void replace_all(std::string& text, std::string_view old_text, std::string_view new_text);

}  // namespace hccc::cli
