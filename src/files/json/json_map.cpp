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

class MappedObjects final : public RowObjects {
 public:
  explicit MappedObjects(const TextSource& source) : cursor_(source) {}

  bool next(std::string& object) override {
    if (line_ == 0 && cursor_.peek_outside().starts_with('{')) cursor_.accept('{');
    if (in_list_) {
      cursor_.accept(',');
      in_list_ = !cursor_.accept(']');
    }
    if (!in_list_) {
      cursor_.accept(',');
      if (cursor_.peek().starts_with('}')) return false;
      cursor_.take_value(&name_);
      cursor_.accept(':');
      in_list_ = cursor_.accept('[');
    }
    const bool is_empty = cursor_.peek().starts_with(']');
    line_ = cursor_.line();
    target_ = "null";
    if (!is_empty) cursor_.take_value(&target_);
    object.assign(R"({"source":)").append(name_).append(R"(,"target":)").append(target_) += '}';
    return true;
  }

 private:
  JsonCursor cursor_;
  bool in_list_ = false;
  std::string name_;
  std::string target_;
};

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

std::optional<MapSigns> MapSurvey::signs() const {
  if (lists_ == 0) return std::nullopt;
  const auto count = [&](unsigned roles) {
    return std::ranges::count_if(roles_,
                                 [&](const auto& name) { return (name.second & roles) == roles; });
  };
  const auto listed_names = count(kAsKey | kInList);
  return MapSigns{.lists_most_names = 2 * listed_names >= count(kAsKey),
                  .lists_a_name = listed_names > 0,
                  .is_even = lists_ > 1 && shortest_list_ == longest_list_,
                  .longest_list = longest_list_,
                  .has_a_wrapper_name = has_a_wrapper_name_};
}

std::unique_ptr<RowObjects> open_map(const TextSource& source) {
  return std::make_unique<MappedObjects>(source);
}

}  // namespace files
}  // namespace hccc
