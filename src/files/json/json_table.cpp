#include "files/json/json_table.hpp"

#include <simdjson.h>

#include <algorithm>
#include <unordered_map>

#include "columns/column_words.hpp"
#include "files/json/json_rows.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

namespace json = simdjson::ondemand;

constexpr const char* kWantsMap =
    R"(Give one object for each row, or a list of ids for each name, as in {"a": ["b", "c"]}. )"
    "If the keys are columns, name two with --source and --target.";

class JsonRecords final : public Records {
 public:
  // Keys that are not among `names` are added to them.
  JsonRecords(ByteSource bytes, std::unique_ptr<RowObjects> rows,
              const std::vector<std::string>& names, char decimal)
      : bytes_(std::move(bytes)), rows_(std::move(rows)), decimal_(decimal) {
    for (const std::string& name : names) column_of(name);
  }

  const std::vector<std::string>& names() const { return names_; }

  bool next() override {
    try {
      if (!rows_->next(object_)) return false;
      line_ = rows_->line();
      ++objects_;
      std::fill_n(fields_.begin(), names_.size(), Field());
      object_.reserve(object_.size() + simdjson::SIMDJSON_PADDING);
      json::document document = parser_.iterate(object_.data(), object_.size(), object_.capacity());
      path_.clear();
      expected_ = 0;
      read_object(document.get_object());
    } catch (const Damage& damage) {
      throw bytes_.fault(rows_->line(), damage);
    } catch (const simdjson::simdjson_error& error) {
      if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
      const bool is_text = error.error() != simdjson::UTF8_ERROR;
      throw bytes_.fault(line_, is_text ? "the object is not valid JSON" : "the text is not UTF-8",
                         is_text ? kMendJson : "Name the file's encoding with --encoding.");
    }
    count_ = std::max<std::size_t>(names_.size(), 1);
    return true;
  }

 private:
  std::size_t column_of(const std::string& name) {
    // Objects tend to have their keys in one order.
    if (expected_ < names_.size() && names_[expected_] == name) return expected_++;
    const auto [found, is_new] = columns_.try_emplace(name, names_.size());
    if (is_new) {
      name_bytes_ += name.size();
      if (names_.size() == kMaxColumns || name_bytes_ > kMaxLineBytes) {
        throw Damage{
            "the objects have more than the limit of 1,600 keys, or of 1 MiB in their names",
            kWantsObjects};
      }
      names_.push_back(name);
    }
    expected_ = found->second + 1;
    return found->second;
  }

  void read_object(json::object object) {
    const std::size_t prefix = path_.size();
    for (auto member : object) {
      path_.resize(prefix);
      path_.append(std::string_view(member.unescaped_key()));
      json::value value = member.value();
      std::string_view token = value.raw_json_token();
      if (token.starts_with('{')) {
        path_.push_back('.');
        read_object(value.get_object());
        continue;
      }
      const std::size_t column = column_of(path_);
      if (std::exchange(seen_in_[column], objects_) == objects_) {
        throw Damage{"the object has the key " + shown(path_) + " twice", "Keep one of them."};
      }
      if (token.starts_with('"')) {
        fields_[column] = {value.get_string(), true};
        continue;
      }
      if (token.starts_with('[')) token = simdjson::to_json_string(value);
      fields_[column] = bare_value(without_trailing_space(token), column);
    }
  }

  Field bare_value(std::string_view token, std::size_t column) {
    if (token == "null" || token == "NaN") return {{}, false, Absence::kNull};
    if (token.starts_with('[')) return {.text = token, .is_array = true};
    if (token == "true" || token == "false") return {token};
    if (!is_json_number(token)) throw Damage{shown(token) + " is not valid JSON", kMendJson};
    if (decimal_ == '.') return {token};
    std::string& number = respelt_[column] = token;
    std::ranges::replace(number, '.', decimal_);
    return {number};
  }

  ByteSource bytes_;
  std::unique_ptr<RowObjects> rows_;
  char decimal_;
  json::parser parser_;
  std::string object_;
  std::uint64_t objects_ = 0;
  std::string path_;
  std::vector<std::string> names_;
  std::size_t name_bytes_ = 0;
  std::unordered_map<std::string, std::size_t> columns_;
  std::size_t expected_ = 0;
  // The last object that had each column.
  std::vector<std::uint64_t> seen_in_ = std::vector<std::uint64_t>(kMaxColumns);
  std::vector<std::string> respelt_ = std::vector<std::string>(kMaxColumns);
};

class OneObject final : public RowObjects {
 public:
  explicit OneObject(std::string object) : object_(std::move(object)) {}

  bool next(std::string& object) override {
    object = std::exchange(object_, {});
    return !object.empty();
  }

 private:
  std::string object_;
};

bool are_names_of_ids(const std::vector<std::string>& keys, const FileOptions& options) {
  return is_known_header(keys, options) || has_customary_pair(keys);
}

bool keys_name_ids(const std::string& object, const ByteSource& bytes, const FileOptions& options) {
  JsonRecords records(bytes, std::make_unique<OneObject>(object), {}, '.');
  try {
    records.next();
  } catch (const Error& error) {
    // If it is a row, its fault is reported with its line.
    if (!is_bad_file(error)) throw;
  }
  return are_names_of_ids(records.names(), options);
}

}  // namespace

bool starts_like_json(std::string_view text) {
  for (take_while(text, is_json_space); text.starts_with('#') || text.starts_with("//");
       take_while(text, is_json_space)) {
    take_while(text, [](char c) { return c != '\n' && c != '\r'; });
  }
  const bool is_array = take(text, "[");
  if (!is_array && !take(text, "{")) return false;
  take_while(text, is_json_space);
  if (!is_array) return text.starts_with('"') || text.starts_with('}');
  if (!take(text, "[")) return text.starts_with('{') || text.starts_with(']');
  // Not so an id such as [[Main Page]].
  take_while(text, [](char c) { return is_json_space(c) || is_digit(c); });
  return text.starts_with('"') || text.starts_with(',');
}

TablePart json_table(const TextSource& source, const FileOptions& options) {
  const auto names_ids = [&](const std::string& object) {
    return keys_name_ids(object, source.bytes, options);
  };
  const JsonRows found =
      find_json_rows(source, names_ids, std::ranges::count(options.named_columns, "source") > 0);
  JsonRecords records(source.bytes, found.open(), {}, '.');
  std::vector<bool> has_value(kMaxColumns + 1);
  std::vector<bool> has_array(kMaxColumns + 1);
  std::uint64_t rows = 0;
  bool holds_rows = false;
  for (; records.next(); ++rows) {
    const std::span<const Field> fields = records.fields();
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (!fields[i].text.empty()) has_value[i] = true;
      if (fields[i].is_array) has_array[i] = true;
      if (rows == 0 && !fields[i].quoted && starts_like_json(fields[i].text)) holds_rows = true;
    }
  }
  if (rows == 1 && holds_rows && !found.is_inside) {
    throw source.bytes.fault(0, "there is only one object, with lists inside it", kWantsObjects);
  }
  const std::vector<std::string>& keys = records.names();
  // As one row, the names of a flawed map would be taken for columns.
  if (found.is_one_object && !found.is_inside && std::ranges::count(has_array, true) > 0 &&
      !are_names_of_ids(keys, options)) {
    throw source.bytes.fault(0, "there is only one object, and it is no map of names to lists",
                             kWantsMap);
  }
  // A key that holds an object or null is no column of its own.
  Layout layout;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto is_inside = [prefix = keys[i] + "."](const std::string& key) {
      return key.starts_with(prefix);
    };
    if (!has_value[i] && std::ranges::any_of(keys, is_inside)) continue;
    layout.header.push_back(keys[i]);
    layout.has_arrays.push_back(has_array[i]);
  }
  layout.width = layout.header.size();
  layout.rows_only = true;
  layout.is_graph = layout.is_map = found.is_map;
  if (rows == 0 && layout.width < 2) throw EmptyInput(source.bytes.name(), "there is no row");
  if (layout.width < 2)
    throw source.bytes.fault(0, "the objects have fewer than two keys", kWantsObjects);
  const char decimal = options.decimal.value_or('.');
  const OpenRecords open = [bytes = source.bytes, found, names = layout.header, decimal] {
    return std::make_unique<JsonRecords>(bytes, found.open(), names, decimal);
  };
  return {source.bytes, layout, open, found.forget};
}

}  // namespace files
}  // namespace hccc
