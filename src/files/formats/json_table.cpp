#include "files/formats/json_table.hpp"

#include <simdjson.h>

#include <algorithm>
#include <unordered_map>

#include "files/text.hpp"

namespace hccc::inline files {
namespace {

namespace json = simdjson::ondemand;

constexpr const char* kWantsObjects =
    "Give one object for each row. If the rows lie inside one, take them out, as with "
    "`jq -c '.result[]'`.";
constexpr const char* kMendJson = "Mend it, or export the file again. `jq empty` finds the place.";

bool is_json_space(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

// A comment, or the fence around text that was copied from a chat or a README.
bool starts_remark(char c) {
  return c == '#' || c == '/' || c == '`';
}

bool is_json_number(std::string_view text) {
  take(text, "-");
  if (text == "Infinity") return true;  // as Python writes it
  if (take_while(text, is_digit).empty()) return false;
  if (take(text, ".") && take_while(text, is_digit).empty()) return false;
  if (!take(text, "e") && !take(text, "E")) return text.empty();
  if (!take(text, "+")) take(text, "-");
  return !take_while(text, is_digit).empty() && text.empty();
}

// Finds each row's braces, since simdjson would need a whole array in memory.
class ObjectSplitter {
 public:
  explicit ObjectSplitter(const TextSource& source) : stream_(source) {}

  // False at the end. Throws Damage.
  bool next(std::string& object) {
    if (!find_start()) return false;
    object.clear();
    while (!take_some(object)) {
      piece_ = stream_.next();
      if (piece_.empty()) throw Damage{"an object is never closed", kMendJson};
    }
    return true;
  }
  std::uint64_t line() const { return line_; }

 private:
  bool find_start() {
    for (;; piece_.remove_prefix(1)) {
      line_ = lines_read_ + 1;
      if (piece_.empty()) piece_ = stream_.next();
      if (piece_.empty() && in_array_) throw Damage{"the array is never closed", kMendJson};
      if (piece_.empty()) return false;
      const char c = piece_[0];
      count_line(c);
      in_remark_ = c != '\n' && c != '\r' && (in_remark_ || starts_remark(c));
      if (in_remark_) continue;
      if (c == '{') return true;
      if (c == (in_array_ ? ']' : '[')) {
        in_array_ = !in_array_;
      } else if (piece_.starts_with("\ufeff")) {
        piece_.remove_prefix(2);  // of a file that was joined to this one
      } else if (!is_json_space(c) && c != ',') {
        throw Damage{shown(piece_.substr(0, piece_.find_first_of("\r\n"))) + " is not an object",
                     kWantsObjects};
      }
    }
  }

  void count_line(char c) { lines_read_ += c == '\n' ? 1 : 0; }

  // Whether the object is complete.
  bool take_some(std::string& object) {
    std::size_t at = 0;
    bool closed = false;
    while (at < piece_.size() && !closed) {
      const char c = piece_[at++];
      if (in_string_) {
        if (c == '\n') throw Damage{"a string is never closed", kMendJson};
        in_string_ = escaped_ || c != '"';
        escaped_ = !escaped_ && c == '\\';
      } else if (c == '"') {
        in_string_ = true;
      } else if (c == '{' || c == '[') {
        if (++depth_ > kMaxNesting) {
          throw Damage{"the JSON nests deeper than the limit of 64", "Export flatter objects."};
        }
      } else if (c == '}' || c == ']') {
        closed = --depth_ == 0;
      } else {
        count_line(c);
      }
    }
    object.append(piece_.substr(0, at));
    piece_.remove_prefix(at);
    if (object.size() > kMaxLineBytes) throw Damage{kRowTooLong, kWantsObjects};
    return closed;
  }

  TextStream stream_;
  std::string_view piece_;
  std::uint64_t lines_read_ = 0;
  std::uint64_t line_ = 1;
  std::size_t depth_ = 0;
  bool in_array_ = false;
  bool in_remark_ = false;
  bool in_string_ = false;
  bool escaped_ = false;
};

class JsonRecords final : public Records {
 public:
  // Keys that are not among `names` are added to them.
  JsonRecords(const TextSource& source, const std::vector<std::string>& names, char decimal)
      : bytes_(source.bytes), splitter_(source), decimal_(decimal) {
    for (const std::string& name : names) column_of(name);
  }

  const std::vector<std::string>& names() const { return names_; }

  bool next() override {
    try {
      if (!splitter_.next(object_)) return false;
      line_ = splitter_.line();
      ++objects_;
      std::fill_n(fields_.begin(), names_.size(), Field());
      object_.reserve(object_.size() + simdjson::SIMDJSON_PADDING);
      json::document document = parser_.iterate(object_.data(), object_.size(), object_.capacity());
      path_.clear();
      expected_ = 0;
      read_object(document.get_object());
    } catch (const Damage& damage) {
      throw bytes_.fault(splitter_.line(), damage.message, damage.hint);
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
      while (!token.empty() && is_json_space(token.back())) token.remove_suffix(1);
      fields_[column] = bare_value(token, column);
    }
  }

  Field bare_value(std::string_view token, std::size_t column) {
    if (token == "null" || token == "NaN") return {};
    if (token.starts_with('[') || token == "true" || token == "false") return {token};
    if (!is_json_number(token)) throw Damage{shown(token) + " is not valid JSON", kMendJson};
    if (decimal_ == '.') return {token};
    std::string& number = respelt_[column] = token;
    std::ranges::replace(number, '.', decimal_);
    return {number};
  }

  ByteSource bytes_;
  ObjectSplitter splitter_;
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

}  // namespace

bool starts_like_json(std::string_view text) {
  for (take_while(text, is_json_space);
       text.starts_with('#') || text.starts_with("//") || text.starts_with("```");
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
  JsonRecords records(source, {}, '.');
  std::vector<bool> has_value(kMaxColumns + 1);
  std::uint64_t rows = 0;
  bool holds_rows = false;
  for (; records.next(); ++rows) {
    const std::span<const Field> fields = records.fields();
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (!fields[i].text.empty()) has_value[i] = true;
      if (rows == 0 && !fields[i].quoted && starts_like_json(fields[i].text)) holds_rows = true;
    }
  }
  if (rows == 1 && holds_rows) {
    throw source.bytes.fault(0, "there is only one object, with lists inside it", kWantsObjects);
  }
  // A key that holds an object or null is no column of its own.
  Layout layout;
  const std::vector<std::string>& keys = records.names();
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto is_inside = [prefix = keys[i] + "."](const std::string& key) {
      return key.starts_with(prefix);
    };
    if (has_value[i] || std::ranges::none_of(keys, is_inside)) layout.header.push_back(keys[i]);
  }
  layout.width = layout.header.size();
  layout.rows_only = true;
  if (layout.width < 2) {
    throw source.bytes.fault(0,
                             rows == 0 ? "there is no row" : "the objects have fewer than two keys",
                             rows == 0 ? "Check that the export succeeded." : kWantsObjects);
  }
  const char decimal = options.decimal.value_or('.');
  return {source.bytes, layout, [source, names = layout.header, decimal] {
            return std::make_unique<JsonRecords>(source, names, decimal);
          }};
}

}  // namespace hccc::inline files
