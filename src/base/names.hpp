// Helpers for names that users type, and for quoting them in messages.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hccc {

// Changes ASCII letters only, so it is safe in every server encoding.
std::string lower_case(std::string_view text);
std::string in_quotes(std::string_view text);
// What `spell` makes of each item, with `separator` between them.
template <class Items, class Spell = std::identity>
std::string joined(const Items& items, std::string_view separator = ", ", const Spell& spell = {}) {
  std::vector<std::string> spelled;
  spelled.reserve(std::size(items));
  for (const auto& item : items) spelled.emplace_back(std::invoke(spell, item));
  return fmt::to_string(fmt::join(spelled, separator));
}
// Swapping two neighbouring letters counts as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b);
// A hint that names the nearest of `valid`, and lists them all.
std::string suggestion(std::string_view typed, std::span<const std::string_view> valid);

}  // namespace hccc
