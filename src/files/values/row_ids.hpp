// Ids of several columns, spelt and ordered as SQL does with rows: (10,"Bank A").
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hccc {
inline namespace files {

// No part is missing.
void write_row_id(std::span<const std::string_view> parts, std::string& id);
// The parts of an id that write_row_id or the server has spelt.
std::vector<std::string> split_row_id(std::string_view id);
// Spells an id that a user typed as write_row_id would. Other text stays as it is.
std::string respelt_row_id(std::string_view typed);

// Part by part: by value where `integer_parts` says so, and else by bytes.
bool row_id_less(std::string_view a, std::string_view b, const std::vector<bool>& integer_parts);

}  // namespace files
}  // namespace hccc
