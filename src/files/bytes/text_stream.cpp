#include "files/bytes/text_stream.hpp"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <utility>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

// ICU's best match, if its confidence is over a half.
std::optional<std::string> detected_encoding(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<std::int32_t>(bytes.size()),
                 &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  if (match == nullptr || ucsdet_getConfidence(match, &status) <= 50) return std::nullopt;
  return ucsdet_getName(match, &status);
}

// ICU's statistics are those of prose, so it gets only the words beyond ASCII.
std::string encoding_of(std::string_view bytes) {
  std::string words;
  std::size_t valid = 0;
  std::size_t invalid = 0;
  while (!bytes.empty()) {
    take_while(bytes, [](char c) { return c < '@' && !is_beyond_ascii(c); });
    const std::string_view word =
        take_while(bytes, [](char c) { return c >= '@' || is_beyond_ascii(c); });
    if (is_ascii(word)) continue;
    ++(is_valid_text(word) ? valid : invalid);
    words.append(word) += ' ';
  }
  // A file that is partly UTF-8 spells one id in two ways, so no guess may accept it.
  if (valid * 8 >= invalid) return "UTF-8";
  const std::optional<std::string> name = detected_encoding(words);
  if (name && name != "ISO-8859-1") return *name;
  // A few names are too little for ICU. Western ones never have three such bytes in a row.
  const auto is_high = [](char c, bool /*wanted*/) { return is_beyond_ascii(c); };
  if (std::search_n(words.begin(), words.end(), 3, true, is_high) == words.end())
    return "windows-1252";
  throw Damage{"the text is not UTF-8, and its encoding cannot be told",
               "Name it, as in --encoding windows-1251."};
}

}  // namespace

TextStream::TextStream(TextSource source)
    : source_(std::move(source)), bytes_(source_.bytes.open()) {}

void TextStream::convert_from(std::string encoding) {
  encoding_ = std::move(encoding);
  if (encoding_ == "UTF-8") return;
  // To ICU, some names such as cp949 are those of IBM's variants.
  if (lower_case(encoding_).starts_with("cp9") || lower_case(encoding_) == "cp874")
    encoding_.replace(0, 2, "windows-");
  UErrorCode status = U_ZERO_ERROR;
  converter_.reset(ucnv_open(encoding_.c_str(), &status), ucnv_close);
  ucnv_setToUCallBack(converter_.get(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  if (converter_) return;
  throw Error(sqlstate::kInvalidParameter, "unknown encoding " + shown(encoding_),
              "Give --encoding a name such as windows-1252, UTF-16LE or Shift_JIS.");
}

void TextStream::start() {
  raw_.resize(kPieceBytes);
  unread_ = {raw_.data(), bytes_(raw_.data(), kPieceBytes)};
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark = 0;
  if (const char* marked = ucnv_detectUnicodeSignature(
          unread_.data(), static_cast<std::int32_t>(unread_.size()), &mark, &status)) {
    unread_.remove_prefix(mark);
    convert_from(marked);
  } else if (source_.encoding) {
    convert_from(*source_.encoding);
  } else if (unread_.substr(0, 2).find('\0') != std::string_view::npos) {
    convert_from(detected_encoding(unread_).value_or("UTF-8"));
  }
}

// All before this piece was ASCII, which reads the same in every candidate.
void TextStream::guess_encoding() {
  const std::size_t kept = unread_.size();
  raw_.resize(4 * kPieceBytes);
  unread_ = {raw_.data(), kept};
  try {
    unread_ = {raw_.data(), kept + bytes_(raw_.data() + kept, raw_.size() - kept)};
  } catch (const Damage&) {
    // It is thrown again once the text before it has been passed on.
  }
  convert_from(encoding_of(unread_));
  if (!converter_ || !source_.notify) return;
  source_.notify(
      {.kind = notice_kind::kFormOfFile,
       .message = "the text is not UTF-8, and was read as " + encoding_,
       .hint = "If letters look wrong, name the encoding, as in --encoding windows-1250.",
       .place = source_.bytes.name()});
}

std::string_view TextStream::next() {
  if (raw_.empty()) start();
  while (!malformed_) {
    if (unread_.empty()) unread_ = {raw_.data(), bytes_(raw_.data(), kPieceBytes)};
    if (encoding_.empty() && !is_ascii(unread_)) guess_encoding();
    const std::string_view piece = std::exchange(unread_, {});
    if (!converter_) return piece;
    wide_.resize(2 * piece.size() + 16);
    const char* from = piece.data();
    char16_t* to = wide_.data();
    UErrorCode status = U_ZERO_ERROR;
    ucnv_toUnicode(converter_.get(), &to, to + wide_.size(), &from, from + piece.size(), nullptr,
                   static_cast<UBool>(piece.empty()), &status);
    malformed_ = U_FAILURE(status) != 0;
    converted_.clear();
    icu::UnicodeString(0, wide_.data(), static_cast<std::int32_t>(to - wide_.data()))
        .toUTF8String(converted_);
    if (!converted_.empty() || (piece.empty() && !malformed_)) return converted_;
  }
  throw Damage{"the text is not valid " + encoding_, "Name the right one with --encoding."};
}

std::string first_text(const TextSource& source) {
  try {
    return std::string(TextStream(source).next());
  } catch (const Damage& damage) {
    throw source.bytes.fault(1, damage);
  }
}

}  // namespace files
}  // namespace hccc
