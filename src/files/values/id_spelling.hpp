// The one spelling of an id that files write in several: composed (NFC), and an address such as
// 0xAb12 in lower case.
#pragma once

#include "files/text.hpp"

namespace hccc {
inline namespace files {

// For ASCII, a test that is cheap enough for every row. Of an address, only capitals lack bit 0x20.
inline bool may_be_address_with_capitals(std::string_view id) {
  return id.size() > 2 && id[0] == '0' && (id[1] | 0x20) == 'x' &&
         marks_any_byte(id, [](std::uint64_t word) { return ~word << 2; });
}

// To lower case, in all alphabets. `text` is valid UTF-8.
void fold_case(std::string_view text, std::string& folded);

// Returns `id` or `room`. `id` is valid UTF-8.
std::string_view one_spelling(std::string_view id, bool folds_case, std::string& room);

}  // namespace files
}  // namespace hccc
