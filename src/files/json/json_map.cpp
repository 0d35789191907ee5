#include "files/json/json_map.hpp"

#include <algorithm>
#include <unordered_map>

#include "files/records/records.hpp"

namespace hccc {
inline namespace files {
namespace {

// The survey looks at no more names than these, and at the start of each list.
constexpr std::size_t kMostSurveyedNames = 200'000;
constexpr std::size_t kMostSurveyedOfAList = 1000;

bool is_wrapper_name(std::string_view name) {
  constexpr std::string_view kNames[] = {"data",  "edges", "error",   "errors", "items",  "links",
                                         "nodes", "rows",  "records", "result", "results"};
  return std::ranges::count(kNames, name) > 0;
}

class MapSurvey {
 public:
  // Ends the survey early.
  struct NoMap {};

  explicit MapSurvey(JsonCursor& cursor) : cursor_(&cursor) {
    cursor.take_members([&](const std::string& key) { take_entry(key); });
  }

  std::optional<MapSigns> signs() {
    if (lists_ == 0) return std::nullopt;
    const auto count = [&](unsigned roles) {
      return std::ranges::count_if(
          roles_, [&](const auto& name) { return (name.second & roles) == roles; });
    };
    signs_.lists_a_name = count(kName | kListed) > 0;
    signs_.lists_most_names = 2 * count(kName | kListed) >= count(kName);
    signs_.is_even = lists_ > 1 && shortest_list_ == signs_.longest_list;
    return signs_;
  }

 private:
  static constexpr unsigned kName = 1;
  static constexpr unsigned kListed = 2;

  void note(std::string_view token, unsigned role) {
    const std::size_t hash = std::hash<std::string_view>()(without_quotes(token));
    if (roles_.size() < kMostSurveyedNames || roles_.contains(hash)) roles_[hash] |= role;
  }

  void take_entry(const std::string& key) {
    note(key, kName);
    if (is_wrapper_name(without_quotes(key))) signs_.has_a_wrapper_name = true;
    if (cursor_->peek().starts_with('n')) {
      cursor_->take_value(&value_);
      if (value_ != "null") throw NoMap();
      return;
    }
    if (!cursor_->peek().starts_with('[')) throw NoMap();
    std::size_t length = 0;
    cursor_->take_members([&](const std::string& /*key*/) {
      if (cursor_->peek().starts_with('[') || cursor_->peek().starts_with('{')) throw NoMap();
      if (++length > kMostSurveyedOfAList) return cursor_->take_value(nullptr);
      cursor_->take_value(&value_);
      note(value_, kListed);
    });
    ++lists_;
    shortest_list_ = std::min(shortest_list_, length);
    signs_.longest_list = std::max(signs_.longest_list, length);
  }

  JsonCursor* cursor_;
  MapSigns signs_;
  std::size_t lists_ = 0;
  std::size_t shortest_list_ = SIZE_MAX;
  // By the hash of a name.
  std::unordered_map<std::size_t, unsigned> roles_;
  std::string value_;
};

// The survey has checked where the commas and brackets stand.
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

std::optional<MapSigns> survey_map(const TextSource& source) {
  JsonCursor cursor(source);
  try {
    if (!cursor.peek_outside().starts_with('{')) return std::nullopt;
    MapSurvey survey(cursor);
    return cursor.peek_outside().empty() ? survey.signs() : std::nullopt;
  } catch (const MapSurvey::NoMap&) {
    return std::nullopt;
  } catch (const Damage& damage) {
    throw source.bytes.fault(cursor.line(), damage);
  }
}

std::unique_ptr<RowObjects> open_map(const TextSource& source) {
  return std::make_unique<MappedObjects>(source);
}

}  // namespace files
}  // namespace hccc
