#include "files/text.hpp"

#include "base/names.hpp"

namespace hccc {
inline namespace files {
namespace {

// The bytes of the first character, or 0 if it is malformed.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const unsigned lead = byte(0);
  if (lead < 0x80) return lead != 0 ? 1 : 0;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // These bounds exclude overlong forms, surrogates and what lies beyond Unicode.
  if (byte(1) < (lead == 0xe0 ? 0xa0U : lead == 0xf0 ? 0x90U : 0x80U)) return 0;
  if (byte(1) > (lead == 0xed ? 0x9fU : lead == 0xf4 ? 0x8fU : 0xbfU)) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

locale_t utf8_locale() {
  static auto* const locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return locale;
}

void append_character(char32_t code, std::string& text) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((more == 0 ? 0 : 0xff80 >> more) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

std::string_view trimmed(std::string_view text) {
  while (take(text, " ") || take(text, "\t") || take(text, "\u00a0")) {
  }
  while (text.ends_with(' ') || text.ends_with('\t') || text.ends_with("\u00a0")) {
    text.remove_suffix(text.back() == '\xa0' ? 2 : 1);
  }
  return text;
}

bool is_valid_text(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    std::size_t length = character_length(text);
    const bool control =
        lead < 0x20 || lead == 0x7f ||
        (length == 2 && lead == 0xc2 && static_cast<unsigned char>(text[1]) < 0xa0);
    if (length == 0 || control) {
      constexpr std::string_view kHex = "0123456789abcdef";
      safe.append("\\x").append(1, kHex[lead >> 4]).append(1, kHex[lead & 15]);
      length = 1;
    } else {
      safe.append(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  return safe;
}

std::string shown(std::string_view text) {
  constexpr std::size_t kShownBytes = 60;
  if (text.size() <= kShownBytes) return in_quotes(printable(text));
  std::size_t cut = kShownBytes;
  while (cut > kShownBytes - 3 && (text[cut] & 0xc0) == 0x80) --cut;
  return in_quotes(printable(text.substr(0, cut)) + "...");
}

std::string counted(std::size_t count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits.append(" ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace files
}  // namespace hccc
