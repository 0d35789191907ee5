#include "files/values/id_spelling.hpp"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include <span>
#include <stdexcept>

namespace hccc {
inline namespace files {
namespace {

std::string_view composed(std::string_view text, std::string& room) {
  // Nothing below U+0300, whose first byte is 0xCC, composes.
  if (!marks_any_byte(text, [](std::uint64_t word) {
        return word & ((word & kEachByte * 0x7f) + kEachByte * 0x34);
      }))
    return text;
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* nfc = icu::Normalizer2::getNFCInstance(status);
  if (nfc != nullptr && nfc->isNormalizedUTF8(text, status) != 0) return text;
  std::string result;
  icu::StringByteSink sink(&result);
  if (nfc != nullptr) nfc->normalizeUTF8(0, text, sink, nullptr, status);
  if (U_FAILURE(status) != 0) throw std::runtime_error(u_errorName(status));
  return room = std::move(result);
}

// For eight bytes of ASCII. Sets the top bit of those in the range.
std::uint64_t within(std::uint64_t bytes, char first, char last) {
  return (bytes + kEachByte * (0x80 - first)) & ~(bytes + kEachByte * (0x7f - last)) &
         kEachByte * 0x80;
}

bool is_all_hex_digits(std::string_view ascii) {
  return !marks_any_byte(ascii, [](std::uint64_t word) {
    return ~(within(word, '0', '9') | within(word | kEachByte * 0x20, 'a', 'f'));
  });
}

void lower_ascii(std::string_view ascii, std::string& lower) {
  lower.assign(ascii);
  const std::span bytes(lower);
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + 8 <= bytes.size(); at += 8) {
    std::memcpy(&word, &bytes[at], 8);
    word |= within(word, 'A', 'Z') >> 2;
    std::memcpy(&bytes[at], &word, 8);
  }
  for (char& c : bytes.subspan(at)) c = static_cast<char>(c | (is_letter(c) ? 0x20 : 0));
}

}  // namespace

void fold_case(std::string_view text, std::string& folded) {
  if (is_ascii(text)) return lower_ascii(text, folded);
  // A letter may grow from two bytes to three.
  folded.resize(text.size() * 3 / 2);
  char* const to = folded.data();
  std::size_t size = 0;
  while (!text.empty()) {
    const UChar32 code = take_character(text);
    // By way of the capital, which joins the two small sigmas.
    const UChar32 small = code < 0x80 ? code | (is_letter(static_cast<char>(code)) ? 0x20 : 0)
                                      : u_tolower(u_toupper(code));
    U8_APPEND_UNSAFE(to, size, small);  // NOLINT: the macro's own style
  }
  folded.resize(size);
}

std::string_view one_spelling(std::string_view id, bool folds_case, std::string& room) {
  if (folds_case) {
    std::string whole;
    fold_case(composed(id, whole), room);
    // Some letters have a composed form only in lower case.
    return composed(room, room);
  }
  if (!is_ascii(id)) return composed(id, room);
  if (!may_be_address_with_capitals(id) || !is_all_hex_digits(id.substr(2))) return id;
  lower_ascii(id, room);
  return room;
}

}  // namespace files
}  // namespace hccc
