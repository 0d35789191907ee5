#include "cli/commands/typed_words.hpp"

#include <algorithm>

#include "base/names.hpp"

namespace hccc::cli {

std::vector<std::string> with_help_spelt_out(
    std::vector<std::string> words,
    const std::function<bool(const std::string&, const std::string&)>& takes_value) {
  if (!words.empty() && words[0] == "help") {
    return words.size() > 1 && words[1] != "help" ? std::vector<std::string>{words[1], "--help"}
                                                  : std::vector<std::string>{"--help"};
  }
  for (std::size_t i = 1; i < words.size() && words[i] != "--"; ++i) {
    if (words[i] == "-h" && (i + 1 == words.size() || words[i + 1].starts_with('-')))
      return {words[0], "--help"};
    if (takes_value(words[0], words[i])) ++i;
  }
  return words;
}

std::string flag_suggestion(std::string_view typed, std::span<const std::string> flags) {
  constexpr std::size_t kLongestFlag = 40;
  const std::string name = lower_case(typed.substr(0, std::min(typed.find('='), kLongestFlag)));
  // The start of a flag, or one with more to it, is as near as two slips.
  const auto distance = [&](const std::string& flag) {
    const bool overlaps = name.size() > 4 && (flag.starts_with(name) || name.starts_with(flag));
    return std::min(edit_distance(name, flag), overlaps ? 2 : SIZE_MAX);
  };
  const auto nearest = std::ranges::min_element(flags, {}, distance);
  if (nearest == flags.end() || distance(*nearest) > (name.size() > 4 ? 2 : 1)) return "";
  return "Did you mean " + *nearest + "? ";
}

}  // namespace hccc::cli
