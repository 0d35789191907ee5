// Helpers for names that users type, and for quoting them in messages.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace hccc {

// Changes ASCII letters only, so it is safe in every server encoding.
std::string lower_case(std::string_view text);
std::string in_quotes(std::string_view text);
std::string joined(std::span<const std::string_view> names);
// Swapping two neighbouring letters counts as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b);
// A hint that names the nearest of `valid`, and lists them all.
std::string suggestion(std::string_view typed, std::span<const std::string_view> valid);

}  // namespace hccc
