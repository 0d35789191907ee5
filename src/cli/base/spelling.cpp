#include "cli/base/spelling.hpp"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc::cli {

std::string json_string(std::string_view text) {
  // The library takes longer to start than most ids take to copy.
  const auto is_special = [](char c) { return c == '"' || c == '\\' || c == '<'; };
  if (is_plain_ascii(text) && std::ranges::none_of(text, is_special)) return in_quotes(text);
  std::string json =
      nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  replace_all(json, "<", "\\u003c");
  return json;
}

std::string number_text(double value) {
  char digits[400];
  return {digits, std::to_chars(digits, std::end(digits), value, std::chars_format::fixed).ptr};
}

std::string truth_text(bool value) {
  return value ? "true" : "false";
}

std::string id_flags(const std::vector<std::string>& source,
                     const std::vector<std::string>& target) {
  std::string flags;
  for (const std::string& name : source) flags += " --source " + shell_word(name);
  for (const std::string& name : target) flags += " --target " + shell_word(name);
  return flags.erase(0, 1);
}

void replace_all(std::string& text, std::string_view old_text, std::string_view new_text) {
  for (auto at = text.find(old_text); at != std::string::npos;
       at = text.find(old_text, at + new_text.size())) {
    text.replace(at, old_text.size(), new_text);
  }
}

}  // namespace hccc::cli
