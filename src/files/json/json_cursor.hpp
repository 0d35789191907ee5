// Walks through JSON text of any length, and cuts out values for simdjson, which would need a whole
// array in memory. It checks only what it must to find where a value ends. Faults are Damage.
#pragma once

#include "files/bytes/text_stream.hpp"

namespace hccc {
inline namespace files {

inline constexpr const char* kWantsObjects =
    "Give one object for each row. If the rows lie inside one, name their --source and --target, "
    "or take them out, as with "
    "`jq -c '.result[]'`.";
inline constexpr const char* kMendJson =
    "Mend it, or export the file again. `jq empty` finds the place.";

inline bool is_json_space(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

// simdjson's tokens include the space that follows them.
inline std::string_view without_trailing_space(std::string_view token) {
  while (!token.empty() && is_json_space(token.back())) token.remove_suffix(1);
  return token;
}

// Of a key or a value. Escapes stay as they are.
inline std::string_view without_quotes(std::string_view token) {
  return token.starts_with('"') ? token.substr(1, token.size() - 2) : token;
}

bool is_json_number(std::string_view text);
Damage nests_too_deep();

class JsonCursor {
 public:
  explicit JsonCursor(const TextSource& source) : stream_(source) {}

  // Some text from the next token on. Empty at the end.
  std::string_view peek();
  // The same between documents, where comments and the marks of joined files may stand.
  std::string_view peek_outside();
  // Passes `token` if it comes next.
  bool accept(char token);
  // As written. The value may have kMaxLineBytes, unless `text` is null.
  void take_value(std::string* text);
  // `take` must pass each value. It gets the key as written, and "" in an array.
  void take_members(const std::function<void(const std::string& key)>& take);
  // Forward only.
  void skip_to(std::uint64_t offset);

  // In bytes of UTF-8.
  std::uint64_t offset() const { return read_ - piece_.size(); }
  std::uint64_t line() const { return line_; }

 private:
  bool has_text();
  void take_bare_value(std::string* text);
  void pass(std::size_t bytes, std::string* text);

  TextStream stream_;
  std::string_view piece_;
  std::uint64_t read_ = 0;
  std::uint64_t line_ = 1;
};

}  // namespace files
}  // namespace hccc
