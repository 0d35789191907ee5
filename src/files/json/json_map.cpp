#include "files/json/json_map.hpp"

#include <algorithm>

namespace hccc {
inline namespace files {
namespace {

// The survey looks at no more names than these, and at the start of each list.
constexpr std::size_t kMostSurveyedNames = 200'000;
constexpr std::size_t kMostSurveyedOfAList = 1000;

constexpr unsigned kAsKey = 1;
constexpr unsigned kInList = 2;

bool is_wrapper_name(std::string_view name) {
  constexpr std::string_view kNames[] = {"data",  "edges", "error",   "errors", "items",  "links",
                                         "nodes", "rows",  "records", "result", "results"};
  return std::ranges::count(kNames, name) > 0;
}

}  // namespace

void MapSurvey::note(std::string_view token, unsigned role) {
  const std::size_t hash = std::hash<std::string_view>()(without_quotes(token));
  if (roles_.size() < kMostSurveyedNames || roles_.contains(hash)) roles_[hash] |= role;
}

void MapSurvey::add_name(std::string_view name) {
  note(name, kAsKey);
  if (is_wrapper_name(without_quotes(name))) has_a_wrapper_name_ = true;
}

void MapSurvey::take_id(JsonCursor& cursor) {
  if (++length_ > kMostSurveyedOfAList) return cursor.take_value(nullptr);
  cursor.take_value(&id_);
  note(id_, kInList);
}

void MapSurvey::end_list() {
  ++lists_;
  shortest_list_ = std::min(shortest_list_, length_);
  longest_list_ = std::max(longest_list_, length_);
  length_ = 0;
}

bool MapSurvey::is_a_map(bool keys_name_ids, bool expects_map) const {
  const auto count = [&](unsigned roles) {
    return std::ranges::count_if(roles_,
                                 [&](const auto& name) { return (name.second & roles) == roles; });
  };
  const auto listed_names = count(kAsKey | kInList);
  const bool could_be_columns = lists_ > 1 && shortest_list_ == longest_list_ && longest_list_ > 1;
  // The names of a large map often hold a pair such as from.js and to.js.
  if (keys_name_ids) return could_be_columns ? 2 * listed_names >= count(kAsKey) : listed_names > 0;
  return expects_map || listed_names > 0 || !(could_be_columns || has_a_wrapper_name_);
}

}  // namespace files
}  // namespace hccc
