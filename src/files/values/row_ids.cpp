#include "files/values/row_ids.hpp"

#include <algorithm>

#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {
namespace {

// Takes one part and the comma or parenthesis after it. `unquoted` may hold the result.
std::string_view take_part(std::string_view& text, std::string& unquoted) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != ',' && text[end] != ')' && text[end] != '"') ++end;
  std::string_view part = text.substr(0, end);
  if (end < text.size() && text[end] == '"') {
    unquoted.clear();
    for (++end; end < text.size(); ++end) {
      if (text[end] == '"' && text.substr(end + 1, 1) != "\"") break;
      if ((text[end] == '"' || text[end] == '\\') && end + 1 < text.size()) ++end;
      unquoted += text[end];
    }
    part = unquoted;
    ++end;
  }
  text.remove_prefix(std::min(end + 1, text.size()));
  return part;
}

bool needs_row_quotes(char c) {
  return c == '"' || c == '\\' || c == '(' || c == ')' || c == ',' || c == ' ' ||
         (c >= '\t' && c <= '\r');
}

}  // namespace

void write_row_id(std::span<const std::string_view> parts, std::string& id) {
  id.clear();
  for (const std::string_view part : parts) {
    id += id.empty() ? '(' : ',';
    if (!part.empty() && std::ranges::none_of(part, needs_row_quotes)) {
      id += part;
      continue;
    }
    id += '"';
    for (const char c : part) id.append(c == '"' || c == '\\' ? 2 : 1, c);
    id += '"';
  }
  id += ')';
}

std::vector<std::string> split_row_id(std::string_view id) {
  take(id, "(");
  std::vector<std::string> parts;
  std::string unquoted;
  while (!id.empty()) parts.emplace_back(take_part(id, unquoted));
  return parts;
}

std::string respelt_row_id(std::string_view typed) {
  if (!typed.starts_with('(') || !typed.ends_with(')')) return std::string(typed);
  const std::vector<std::string> parts = split_row_id(typed);
  std::string id;
  write_row_id(std::vector<std::string_view>(parts.begin(), parts.end()), id);
  return id;
}

bool row_id_less(std::string_view a, std::string_view b, const std::vector<bool>& integer_parts) {
  a.remove_prefix(1);
  b.remove_prefix(1);
  std::string unquoted[2];
  for (const bool is_integer : integer_parts) {
    const std::string_view first = take_part(a, unquoted[0]);
    const std::string_view second = take_part(b, unquoted[1]);
    if (first == second) continue;
    return is_integer ? plain_integer(first) < plain_integer(second) : first < second;
  }
  return false;
}

}  // namespace files
}  // namespace hccc
