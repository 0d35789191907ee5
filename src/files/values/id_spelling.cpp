#include "files/values/id_spelling.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include <algorithm>

namespace hccc {
inline namespace files {
namespace {

std::string_view composed(std::string_view text, std::string& room) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* nfc = icu::Normalizer2::getNFCInstance(status);
  if (nfc != nullptr && nfc->isNormalizedUTF8(text, status) != 0) return text;
  std::string result;
  icu::StringByteSink sink(&result);
  if (nfc != nullptr) nfc->normalizeUTF8(0, text, sink, nullptr, status);
  if (U_FAILURE(status) != 0) throw std::runtime_error(u_errorName(status));
  return room = std::move(result);
}

bool is_hex_digit(char c) {
  return static_cast<unsigned char>(c - '0') < 10 ||
         static_cast<unsigned char>((c | 0x20) - 'a') < 6;
}

}  // namespace

void fold_case(std::string_view text, std::string& folded) {
  if (is_ascii(text)) {
    folded.assign(text);
    for (char& c : folded) c = static_cast<char>(c | (is_letter(c) ? 0x20 : 0));
    return;
  }
  const icu::UnicodeString letters = icu::UnicodeString::fromUTF8(text);
  icu::UnicodeString small;
  // By way of the capital, which joins the two small sigmas.
  for (std::int32_t at = 0; at < letters.length(); at = letters.moveIndex32(at, 1))
    small.append(u_tolower(u_toupper(letters.char32At(at))));
  folded.clear();
  small.toUTF8String(folded);
}

std::string_view one_spelling(std::string_view id, bool folds_case, std::string& room) {
  if (!is_ascii(id)) {
    id = composed(id, room);
    if (!folds_case) return id;
    // Some letters have a composed form only in lower case.
    fold_case(id, room);
    return composed(room, room);
  }
  if (!folds_case &&
      !(may_be_address_with_capitals(id) && std::ranges::all_of(id.substr(2), is_hex_digit)))
    return id;
  fold_case(id, room);
  return room;
}

}  // namespace files
}  // namespace hccc
