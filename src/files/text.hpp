// Checks on text from outside, and how it is shown in messages.
#pragma once

#include <unicode/utf8.h>

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace hccc {
inline namespace files {

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool is_letter(char c) {
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

// In UTF-8, any byte of a character such as é.
inline bool is_beyond_ascii(char c) {
  return (c & 0x80) != 0;
}

inline bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

// For at most 18 digits.
inline std::int64_t digits_value(std::string_view digits) {
  std::int64_t value = 0;
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return value;
}

inline constexpr std::uint64_t kEachByte = 0x0101010101010101;

// Whether `mark`, given eight bytes at a time, sets the top bit of any. Words overlap, so that
// short text takes no loop.
template <class Mark>
inline bool marks_any_byte(std::string_view text, Mark mark) {
  const auto load = [&]<class Word>(Word word, std::size_t at) -> std::uint64_t {
    std::memcpy(&word, text.data() + at, sizeof word);
    return word;
  };
  const std::size_t size = text.size();
  std::uint64_t bits = 0;
  if (size >= 8) {
    for (std::size_t at = 0; at + 8 < size; at += 8) bits |= mark(load(std::uint64_t{}, at));
    bits |= mark(load(std::uint64_t{}, size - 8));
  } else if (size >= 4) {
    bits = mark(load(std::uint32_t{}, 0) << 32 | load(std::uint32_t{}, size - 4));
  } else {
    for (std::size_t at = 0; at < size; ++at) bits |= mark(load(std::uint8_t{}, at) * kEachByte);
  }
  return (bits & kEachByte * 0x80) != 0;
}

inline bool is_ascii(std::string_view text) {
  return !marks_any_byte(text, [](std::uint64_t word) { return word; });
}

// With no control character either.
inline bool is_plain_ascii(std::string_view text) {
  return !marks_any_byte(text, [](std::uint64_t word) { return word | (word - kEachByte * ' '); });
}

inline bool is_all_digits(std::string_view text) {
  return !marks_any_byte(text, [](std::uint64_t word) {
    return word | (word - kEachByte * '0') | (word + kEachByte * (0x7f - '9'));
  });
}

// Takes `prefix` off the front of `text`, if it is there.
inline bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

inline std::string_view take_while(std::string_view& text, bool (*belongs)(char)) {
  std::size_t length = 0;
  while (length < text.size() && belongs(text[length])) ++length;
  const std::string_view taken(text.data(), length);
  text.remove_prefix(length);
  return taken;
}

// Negative for bytes that are no UTF-8.
inline UChar32 take_character(std::string_view& text) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  std::size_t length = 0;
  UChar32 code = 0;
  U8_NEXT(bytes, length, text.size(), code);  // NOLINT: the macro's own style
  text.remove_prefix(length);
  return code;
}

// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);
// Whether PostgreSQL could store it: well-formed UTF-8 with no NUL.
bool is_valid_text(std::string_view text);
// In the columns of a terminal.
std::size_t display_width(std::string_view text);
// Spells out control characters and stray bytes, which a terminal would obey or garble.
std::string printable(std::string_view text);
// Printable, shortened and in quotes.
std::string shown(std::string_view text);
// "1 row", "2,000 rows".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace files
}  // namespace hccc
