// Tells text in a code page from UTF-8, and guesses which code page it is.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hccc {
inline namespace files {

inline constexpr const char* kWesternCodePage = "windows-1252";

// A name for iconv. Unset for UTF-8, even with some stray bytes, and for what is no text.
std::optional<std::string> guess_code_page(std::string_view bytes);

}  // namespace files
}  // namespace hccc
