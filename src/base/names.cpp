#include "base/names.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace hccc {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      cost[i][j] = std::min({replaced, cost[i - 1][j] + 1, cost[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string in_quotes(std::string_view text) {
  return std::string(1, '"').append(text).append(1, '"');
}

std::string suggestion(std::string_view typed, std::span<const std::string_view> valid) {
  if (valid.empty()) return "There is nothing to choose from.";
  const std::string lower = lower_case(typed.substr(0, 100));
  const std::string_view nearest = std::ranges::min(
      valid, {}, [&](std::string_view name) { return edit_distance(lower, lower_case(name)); });
  return "Did you mean " + in_quotes(nearest) + "? The choices are: " + joined(valid) + ".";
}

}  // namespace hccc
