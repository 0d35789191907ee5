#include "files/json/json_cursor.hpp"

#include <algorithm>

#include "files/records/records.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

Damage never_closed(char opening) {
  const std::string what = opening == '{' ? "an object" : opening == '[' ? "the array" : "a string";
  return {what + " is never closed", kMendJson};
}

Damage invalid_json() {
  return {"the object is not valid JSON", kMendJson};
}

}  // namespace

bool is_json_number(std::string_view text) {
  take(text, "-");
  if (text == "Infinity") return true;  // as Python writes it
  if (take_while(text, is_digit).empty()) return false;
  if (take(text, ".") && take_while(text, is_digit).empty()) return false;
  if (!take(text, "e") && !take(text, "E")) return text.empty();
  if (!take(text, "+")) take(text, "-");
  return !take_while(text, is_digit).empty() && text.empty();
}

Damage nests_too_deep() {
  return {"the JSON nests deeper than the limit of 64", "Export flatter objects."};
}

bool JsonCursor::has_text() {
  if (piece_.empty()) {
    piece_ = stream_.next();
    read_ += piece_.size();
  }
  return !piece_.empty();
}

void JsonCursor::pass(std::size_t bytes, std::string* text) {
  if (text != nullptr) {
    text->append(piece_.substr(0, bytes));
    if (text->size() > kMaxLineBytes) throw Damage{kRowTooLong, kWantsObjects};
  }
  piece_.remove_prefix(bytes);
}

std::string_view JsonCursor::peek() {
  for (; has_text() && is_json_space(piece_[0]); piece_.remove_prefix(1)) {
    line_ += piece_[0] == '\n' ? 1 : 0;
  }
  return piece_;
}

std::string_view JsonCursor::peek_outside() {
  while (!peek().empty()) {
    if (piece_.starts_with("\ufeff")) {
      piece_.remove_prefix(3);
    } else if (piece_[0] == '#' || piece_[0] == '/') {
      while (has_text() && piece_[0] != '\n' && piece_[0] != '\r') piece_.remove_prefix(1);
    } else {
      break;
    }
  }
  return piece_;
}

bool JsonCursor::accept(char token) {
  if (!peek().starts_with(token)) return false;
  piece_.remove_prefix(1);
  return true;
}

void JsonCursor::take_bare_value(std::string* text) {
  const std::uint64_t start = offset();
  while (has_text()) {
    pass(std::min(piece_.find_first_of(",:]}[{\" \t\r\n"), piece_.size()), text);
    if (!piece_.empty()) break;
  }
  if (offset() == start) throw invalid_json();
}

void JsonCursor::take_value(std::string* text) {
  if (text != nullptr) text->clear();
  const char opening = peek().empty() ? ' ' : piece_[0];
  if (opening != '{' && opening != '[' && opening != '"') return take_bare_value(text);
  std::size_t depth = 0;
  bool in_string = false;
  bool escaped = false;
  do {
    if (!has_text()) throw never_closed(opening);
    std::size_t at = 0;
    do {
      const char c = piece_[at++];
      if (in_string) {
        if (c == '\n') throw never_closed('"');
        in_string = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (c == '"') {
        in_string = true;
      } else if (c == '{' || c == '[') {
        if (++depth > kMaxNesting) throw nests_too_deep();
      } else if (c == '}' || c == ']') {
        --depth;
      } else {
        line_ += c == '\n' ? 1 : 0;
      }
    } while (at < piece_.size() && (depth > 0 || in_string));
    pass(at, text);
  } while (depth > 0 || in_string);
}

void JsonCursor::take_members(const std::function<void(const std::string&)>& take) {
  const bool is_object = accept('{');
  if (!is_object && !accept('[')) throw invalid_json();
  const char closing = is_object ? '}' : ']';
  if (accept(closing)) return;
  std::string key;
  do {
    if (is_object) {
      take_value(&key);
      if (!key.starts_with('"') || !accept(':')) throw invalid_json();
    }
    take(key);
  } while (accept(',') && !peek().starts_with(closing));
  if (peek().empty()) throw never_closed(is_object ? '{' : '[');
  if (!accept(closing)) throw invalid_json();
}

void JsonCursor::skip_to(std::uint64_t offset) {
  while (this->offset() < offset && has_text()) {
    const std::string_view passed = piece_.substr(0, offset - this->offset());
    line_ += std::ranges::count(passed, '\n');
    piece_.remove_prefix(passed.size());
  }
}

}  // namespace files
}  // namespace hccc
