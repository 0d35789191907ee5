#include "files/text.hpp"

#include <unicode/uchar.h>

#include "base/names.hpp"

namespace hccc {
inline namespace files {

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
    if (take_character(text) <= 0) return false;
  }
  return true;
}

std::size_t display_width(std::string_view text) {
  if (is_ascii(text)) return text.size();
  std::size_t width = 0;
  while (!text.empty()) {
    const UChar32 code = take_character(text);
    if ((U_GET_GC_MASK(code) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0) continue;
    const std::int32_t east_asian = u_getIntPropertyValue(code, UCHAR_EAST_ASIAN_WIDTH);
    width += east_asian == U_EA_WIDE || east_asian == U_EA_FULLWIDTH ? 2 : 1;
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const char* const first = text.data();
    const UChar32 code = take_character(text);
    const std::string_view bytes(first, text.data());
    if (code >= 0 && u_isISOControl(code) == 0) {
      safe += bytes;
    } else {
      for (const unsigned char byte : bytes) safe += fmt::format("\\x{:02x}", byte);
    }
  }
  return safe;
}

std::string shown(std::string_view text) {
  constexpr std::size_t kShownBytes = 60;
  if (text.size() <= kShownBytes) return in_quotes(printable(text));
  std::size_t cut = kShownBytes;
  while (cut > kShownBytes - 3 && U8_IS_TRAIL(text[cut])) --cut;
  return in_quotes(printable(text.substr(0, cut)) + "...");
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", fmt::group_digits(count), noun, count == 1 ? "" : "s");
}

}  // namespace files
}  // namespace hccc
