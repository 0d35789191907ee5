#include "columns/value_facts.hpp"

#include <algorithm>

#include "base/names.hpp"

namespace hccc {
namespace {

ColumnNames without_signs(std::span<const std::string> columns) {
  ColumnNames names(columns.begin(), columns.end());
  const auto is_sign = [](char c) {
    return std::string_view("/\\()[]:,#?").find(c) != std::string_view::npos;
  };
  for (std::string& name : names) std::ranges::replace_if(name, is_sign, ' ');
  return names;
}

}  // namespace

SpareColumns::SpareColumns(const ColumnFacts& facts, const ValueFacts& values)
    : facts_(&facts),
      values_(&values),
      plain_names_(without_signs(facts.names)),
      words_(plain_names_),
      is_taken_(facts.names.size()) {}

void SpareColumns::take(const IdColumns& ids) {
  for (const std::size_t column : ids.source) is_taken_[column] = true;
  for (const std::size_t column : ids.target) is_taken_[column] = true;
}

bool SpareColumns::is_spare(std::size_t column) const {
  return !is_taken_[column] && std::ranges::count(facts_->names, name(column)) == 1;
}

std::vector<std::size_t> SpareColumns::all(const std::function<bool(std::size_t)>& suits) const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < is_taken_.size(); ++column) {
    if (suits(column) && is_spare(column)) columns.push_back(column);
  }
  return columns;
}

std::string_view without_padding(std::string_view value) {
  while (value.starts_with(' ')) value.remove_prefix(1);
  while (value.ends_with(' ')) value.remove_suffix(1);
  return value;
}

bool is_one_of(std::string_view value, std::string_view words) {
  constexpr std::size_t kLongestWord = 15;
  value = without_padding(value);
  return value.size() <= kLongestWord && value.find(' ') == std::string_view::npos &&
         is_listed(lower_case(value), words);
}

}  // namespace hccc
