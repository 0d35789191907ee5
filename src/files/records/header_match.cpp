#include "files/records/header_match.hpp"

#include <algorithm>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {

std::string loose_name(std::string_view name) {
  // A byte-order mark hides the quotes after it from the reader.
  if (take(name, "\ufeff") && name.size() > 1 && name.ends_with('"') && take(name, "\"")) {
    name.remove_suffix(1);
  }
  if (name.size() > 1) take(name, "#");
  std::string loose = lower_case(trimmed(name));
  std::ranges::replace(loose, ' ', '_');
  return loose;
}

void HeaderMatch::learn(std::span<const std::string> header) {
  std::map<std::string, std::size_t> seen;
  for (const std::string& name : header) {
    const std::string loose = loose_name(name);
    std::vector<std::size_t>& known = by_name_[loose];
    if (seen[loose]++ < known.size()) continue;
    known.push_back(columns_.size());
    columns_.push_back(name);
    if (!loose.empty()) slots_[slot(name)] = slots_[slot(loose)] = true;
  }
}

std::vector<std::size_t> HeaderMatch::places(std::span<const std::string> header) const {
  std::vector<std::size_t> places(columns_.size(), kAbsent);
  std::map<std::string, std::size_t> seen;
  for (std::size_t place = 0; place < header.size(); ++place) {
    const auto known = by_name_.find(loose_name(header[place]));
    if (known == by_name_.end()) continue;
    const std::size_t nth = seen[known->first]++;
    if (nth < known->second.size()) places[known->second[nth]] = place;
  }
  return places;
}

bool HeaderMatch::is_header(std::span<const std::string> row,
                            std::span<const std::string> current) const {
  const std::vector<std::size_t> here = places(row);
  const std::vector<std::size_t> before = places(current);
  std::size_t names = 0;
  std::size_t repeated = 0;
  std::size_t repeated_words = 0;
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    if (before[column] == kAbsent || columns_[column].empty()) continue;
    ++names;
    if (here[column] == kAbsent) continue;
    ++repeated;
    repeated_words += columns_[column].size() > 1 ? 1 : 0;
  }
  if (here == before) return names > 0;
  // Single letters are as likely to be ids.
  if (repeated < 2 || repeated_words == 0) return false;
  if (repeated == names) return true;
  const auto is_value = [](const std::string& text) { return !text.empty() && is_digit(text[0]); };
  return repeated * 2 >= names && std::ranges::none_of(row, is_value);
}

}  // namespace files
}  // namespace hccc
