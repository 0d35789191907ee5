#include "files/json/json_rows.hpp"

#include <algorithm>
#include <unordered_map>

#include "base/string_list.hpp"
#include "files/records/table_part.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kMostTriedLists = 100;
constexpr std::size_t kMaxColumnBytes = std::size_t{1} << 30;

using NamesIds = std::function<bool(const std::string&)>;

// Objects and arrays of objects up to the end, or only those of the array at `list`.
class ListedObjects final : public RowObjects {
 public:
  ListedObjects(const TextSource& source, std::optional<std::uint64_t> list)
      : cursor_(source), list_(list) {}

  bool next(std::string& object) override {
    if (list_) cursor_.skip_to(*list_);
    for (;;) {
      const std::string_view ahead = cursor_.peek_outside();
      line_ = cursor_.line();
      if (ahead.empty() && in_array_) throw Damage{"the array is never closed", kMendJson};
      if (ahead.empty() || (list_ && ahead[0] == ']')) return false;
      if (ahead[0] == '{') break;
      if (cursor_.accept(in_array_ ? ']' : '[')) {
        in_array_ = !in_array_;
      } else if (!cursor_.accept(',')) {
        throw Damage{shown(ahead.substr(0, ahead.find_first_of("\r\n"))) + " is not an object",
                     kWantsObjects};
      }
    }
    cursor_.take_value(&object);
    return true;
  }

 private:
  JsonCursor cursor_;
  std::optional<std::uint64_t> list_;
  bool in_array_ = false;
};

// The text must be one well-formed object of arrays and nulls. An empty list is a row without a
// target.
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

// Keys and values are as written.
struct JsonColumn {
  std::string key;
  StringList values;
};
using JsonColumns = std::vector<JsonColumn>;

class TransposedObjects final : public RowObjects {
 public:
  explicit TransposedObjects(std::shared_ptr<const JsonColumns> columns)
      : columns_(std::move(columns)) {}

  bool next(std::string& object) override {
    if (columns_->empty() || line_ == columns_->front().values.size()) return false;
    ++line_;
    object.clear();
    for (const auto& [key, values] : *columns_) {
      object.append(object.empty() ? "{" : ",").append(key).append(":").append(values[line_ - 1]);
      if (object.size() > kMaxLineBytes) throw Damage{kRowTooLong, kShortenRow};
    }
    object += '}';
    return true;
  }

 private:
  std::shared_ptr<const JsonColumns> columns_;
};

// Each column must list the rows that the first one does, in its order.
JsonColumns read_json_columns(const TextSource& source) {
  JsonCursor cursor(source);
  JsonColumns columns;
  StringList row_keys;
  std::string value;
  std::size_t bytes = 0;
  const auto take_column = [&](const std::string& key) {
    StringList& values = columns.emplace_back(JsonColumn{key, {}}).values;
    const Damage uneven{
        "the columns " + shown(without_quotes(columns[0].key)) + " and " +
            shown(without_quotes(key)) + " do not list the same rows",
        "Give every column a value for each row, or export one object for each row."};
    cursor.take_members([&](const std::string& row) {
      if (columns.size() == 1) row_keys.push_back(row);
      if (values.size() == row_keys.size() || row_keys[values.size()] != row) throw Damage(uneven);
      cursor.take_value(&value);
      values.push_back(value);
      bytes += row.size() + value.size() + sizeof(std::size_t);
      if (bytes <= kMaxColumnBytes) return;
      throw Damage{"the columns are longer than the limit of 1 GiB",
                   "Export one object for each row."};
    });
    if (values.size() != row_keys.size()) throw Damage(uneven);
  };
  try {
    cursor.peek_outside();
    cursor.take_members(take_column);
  } catch (const Damage& damage) {
    throw source.bytes.fault(cursor.line(), damage);
  }
  return columns;
}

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

// Gathers what tells a map from JSON that goes by column, and from the reply of an API. It takes an
// object's entries in order. Names and ids are as written.
class MapSurvey {
 public:
  void add_name(std::string_view name) {
    note(name, kAsKey);
    if (is_wrapper_name(without_quotes(name))) has_a_wrapper_name_ = true;
  }

  // Passes one id of the last name's list.
  void take_id(JsonCursor& cursor) {
    if (++length_ > kMostSurveyedOfAList) return cursor.take_value(nullptr);
    cursor.take_value(&id_);
    note(id_, kInList);
  }

  void end_list() {
    ++lists_;
    shortest_list_ = std::min(shortest_list_, length_);
    longest_list_ = std::max(longest_list_, length_);
    length_ = 0;
  }

  bool has_lists() const { return lists_ > 0; }

  // `expects_map` settles a doubt, where the keys name no ids.
  bool is_a_map(bool keys_name_ids, bool expects_map) const {
    const auto count = [&](unsigned roles) {
      return std::ranges::count_if(
          roles_, [&](const auto& name) { return (name.second & roles) == roles; });
    };
    const auto listed_names = count(kAsKey | kInList);
    const bool could_be_columns =
        lists_ > 1 && shortest_list_ == longest_list_ && longest_list_ > 1;
    // The names of a large map often hold a pair such as from.js and to.js.
    if (keys_name_ids)
      return could_be_columns ? 2 * listed_names >= count(kAsKey) : listed_names > 0;
    return expects_map || listed_names > 0 || !(could_be_columns || has_a_wrapper_name_);
  }

 private:
  void note(std::string_view token, unsigned role) {
    const std::size_t hash = std::hash<std::string_view>()(without_quotes(token));
    if (roles_.size() < kMostSurveyedNames || roles_.contains(hash)) roles_[hash] |= role;
  }

  bool has_a_wrapper_name_ = false;
  std::size_t lists_ = 0;
  std::size_t length_ = 0;
  std::size_t shortest_list_ = SIZE_MAX;
  std::size_t longest_list_ = 0;
  // By the hash of a name, whether it is a key and whether it is in a list.
  std::unordered_map<std::size_t, unsigned> roles_;
  std::string id_;
};

// What the first object holds, from one walk through it.
class JsonOutline {
 public:
  // An array that starts with an object.
  struct List {
    std::string path;
    std::uint64_t offset;
    bool names_ids;
  };

  JsonOutline(JsonCursor& cursor, const NamesIds& names_ids)
      : cursor_(&cursor), names_ids_(&names_ids) {
    std::size_t count = 0;
    cursor.take_members([&](const std::string& key) {
      const bool has_room = ++count <= kMaxColumns && keys_.size() < kMaxLineBytes;
      if (has_room) keys_.append(keys_.empty() ? "" : ",").append(key).append(":0");
      path_ = without_quotes(key);
      if (map_) map_->add_name(key);
      if (!take_member(1) || !has_room) has_only_columns_ = false;
    });
  }

  bool keys_name_ids() const { return (*names_ids_)("{" + keys_ + "}"); }
  bool holds_columns() const { return has_only_columns_ && keys_name_ids(); }
  bool has_lists() const { return !lists_.empty(); }
  // Null unless it holds only arrays of ids, and nulls.
  const MapSurvey* map() const { return map_ && map_->has_lists() ? &*map_ : nullptr; }

  // The one list that names the ids, or null. Any other could be a list of an API's errors.
  const List* rows() const {
    if (std::ranges::count(lists_, true, &List::names_ids) != 1) return nullptr;
    return &*std::ranges::find(lists_, true, &List::names_ids);
  }

 private:
  // Whether it could be a column: an array, or an object whose keys number the rows.
  bool take_member(std::size_t depth) {
    if (cursor_->peek().starts_with('[')) {
      take_array();
      return true;
    }
    if (!cursor_->peek().starts_with('{')) {
      take_scalar();
      return false;
    }
    map_.reset();
    if (depth == kMaxNesting) throw nests_too_deep();
    const std::size_t prefix = path_.size();
    bool numbers_rows = true;
    cursor_->take_members([&](const std::string& key) {
      numbers_rows = numbers_rows && is_all_digits(without_quotes(key));
      path_.erase(prefix).append(".").append(without_quotes(key).substr(0, 100));
      take_member(depth + 1);
    });
    return numbers_rows;
  }

  void take_scalar() {
    std::string word;
    cursor_->take_value(map_ && cursor_->peek().starts_with('n') ? &word : nullptr);
    if (word != "null") map_.reset();
  }

  void take_array() {
    const std::uint64_t offset = cursor_->offset();
    bool is_first = true;
    cursor_->take_members([&](const std::string& /*key*/) {
      const bool is_object = cursor_->peek().starts_with('{');
      const bool starts_list = std::exchange(is_first, false) && is_object;
      if (is_object || cursor_->peek().starts_with('[')) map_.reset();
      if (map_) return map_->take_id(*cursor_);
      if (!starts_list || lists_.size() == kMostTriedLists) {
        return cursor_->take_value(nullptr);
      }
      std::string object;
      cursor_->take_value(&object);
      lists_.push_back({path_, offset, (*names_ids_)(object)});
    });
    if (map_) map_->end_list();
  }

  JsonCursor* cursor_;
  const NamesIds* names_ids_;
  std::string path_;
  // As members of an object.
  std::string keys_;
  bool has_only_columns_ = true;
  std::vector<List> lists_;
  // Until a value shows that this is no map.
  std::optional<MapSurvey> map_ = MapSurvey();
};

// Unset unless the file is one object.
std::optional<JsonOutline> read_outline(const TextSource& source, const NamesIds& names_ids) {
  JsonCursor cursor(source);
  try {
    if (!cursor.peek_outside().starts_with('{')) return std::nullopt;
    JsonOutline outline(cursor, names_ids);
    return cursor.peek_outside().empty() ? std::optional(std::move(outline)) : std::nullopt;
  } catch (const Damage& damage) {
    throw source.bytes.fault(cursor.line(), damage);
  }
}

}  // namespace

JsonRows find_json_rows(const TextSource& source, const NamesIds& names_ids, bool expects_map) {
  const std::optional<JsonOutline> outline = read_outline(source, names_ids);
  const MapSurvey* map = outline ? outline->map() : nullptr;
  if (map != nullptr && map->is_a_map(outline->keys_name_ids(), expects_map)) {
    return {.open = [source] { return std::make_unique<MappedObjects>(source); },
            .is_inside = true,
            .is_map = true};
  }
  if (map != nullptr && !outline->keys_name_ids()) {
    throw source.bytes.fault(0, "cannot tell whether the object maps names to lists",
                             "If it does, pass --source source --target target. If its keys are "
                             "columns, name two with these flags.");
  }
  if (outline && outline->holds_columns()) {
    const Reloadable<JsonColumns> columns([source] { return read_json_columns(source); });
    return {.open = [columns] { return std::make_unique<TransposedObjects>(columns.get()); },
            .is_inside = true,
            .forget = [columns] { columns.forget(); }};
  }
  std::optional<std::uint64_t> list;
  if (outline && outline->has_lists()) {
    const JsonOutline::List* rows = outline->rows();
    if (rows == nullptr) {
      throw source.bytes.fault(0, "cannot tell which list inside the object holds the rows",
                               kWantsObjects);
    }
    source.notify({.kind = notice_kind::kFormOfFile,
                   .message = "read the rows inside " + shown(rows->path),
                   .place = source.bytes.name()});
    list = rows->offset;
  }
  return {.open = [source, list] { return std::make_unique<ListedObjects>(source, list); },
          .is_inside = list.has_value(),
          .is_one_object = outline.has_value()};
}

}  // namespace files
}  // namespace hccc
