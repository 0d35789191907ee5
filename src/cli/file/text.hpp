// Checks on text from outside, and how it is shown in messages.
#pragma once

#include <clocale>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace hccc::cli {

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool is_letter(char c) {
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

inline bool is_ascii(std::string_view text) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; text.size() >= 8; text.remove_prefix(8)) {
    std::memcpy(&word, text.data(), 8);
    bits |= word;
  }
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return (bits & 0x8080808080808080) == 0;
}

// With no control character either.
inline bool is_plain_ascii(std::string_view text) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  // A byte's top bit ends up set if it was, or if the byte was below a space.
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; text.size() >= 8; text.remove_prefix(8)) {
    std::memcpy(&word, text.data(), 8);
    bits |= word | (word - kEachByte * ' ');
  }
  for (const char c : text) bits |= static_cast<unsigned char>(c | (c - ' '));
  return (bits & kEachByte * 0x80) == 0;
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

// For letters beyond ASCII, whatever the user's locale is. Null if the system has none.
locale_t utf8_locale();

// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);
// Whether PostgreSQL could store it: well-formed UTF-8 with no NUL.
bool is_valid_text(std::string_view text);
// Spells out control characters and stray bytes, which a terminal would obey or garble.
std::string printable(std::string_view text);
// Printable, shortened and in quotes.
std::string shown(std::string_view text);
// "1 row", "2,000 rows".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace hccc::cli
