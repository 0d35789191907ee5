#include "base/terms.hpp"

#include <algorithm>

#include "base/names.hpp"

namespace hccc::term {

bool reader_has_flags = false;
bool flags_set_memory = false;

std::string either(std::string_view in_sql, std::string_view in_flags) {
  return std::string(reader_has_flags ? in_flags : in_sql);
}

std::string flag(std::string_view name, bool negated) {
  std::string spelt = (negated ? "--no-" : "--") + std::string(name);
  std::ranges::replace(spelt, '_', '-');
  return spelt;
}

std::string option(std::string_view name) {
  return either("option " + in_quotes(name), flag(name));
}

std::string the_option(std::string_view name) {
  return either("the ", "") + option(name);
}

std::string quoted(std::string_view name) {
  return either(in_quotes(name), flag(name));
}

std::string bare(std::string_view name) {
  return either(name, flag(name));
}

std::string off(std::string_view name) {
  return either(in_quotes(name) + ": false", flag(name, true));
}

std::string min_length(std::int64_t hops) {
  return either("min_length => ", "--min-length ") + std::to_string(hops);
}

std::string query() {
  return either("the query argument", "--query");
}

std::string max_memory() {
  return flags_set_memory ? "--max-memory" : "hccc.max_memory";
}

std::string fewer_edges() {
  return flags_set_memory ? "use fewer rows" : "select fewer edges with " + query();
}

std::string shell_word(std::string_view text, std::string_view plain_signs) {
  const auto is_plain = [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           plain_signs.find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
  return word + "'";
}

}  // namespace hccc::term
