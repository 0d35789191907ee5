#include "files/bytes/text_stream.hpp"

#include <cerrno>
#include <utility>

#include "files/bytes/code_page.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLookAheadBytes = std::size_t{256} << 10;

// UTF-32LE's mark starts with that of UTF-16LE.
constexpr std::pair<std::string_view, const char*> kMarks[] = {{"\xef\xbb\xbf", ""},
                                                               {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                               {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                               {"\xff\xfe", "UTF-16LE"},
                                                               {"\xfe\xff", "UTF-16BE"}};

// Separators and digits leave a zero in every other byte of UTF-16, and other text has none.
std::string unmarked_encoding(std::string_view start) {
  start = start.substr(0, 512);
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (zeros[1] > start.size() / 8 + 4 * zeros[0]) return "UTF-16LE";
  return zeros[0] > start.size() / 8 + 4 * zeros[1] ? "UTF-16BE" : "";
}

}  // namespace

TextStream::TextStream(TextSource source)
    : source_(std::move(source)), bytes_(source_.bytes.open()) {}

void TextStream::read_more(std::size_t bytes) {
  const std::size_t kept = unread_.size();
  if (kept > 0) std::memmove(raw_.data(), unread_.data(), kept);
  if (raw_.size() < kept + bytes) raw_.resize(kept + bytes);
  unread_ = {raw_.data(), kept};
  unread_ = {raw_.data(), kept + bytes_(raw_.data() + kept, bytes)};
}

bool TextStream::convert_from(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (converter == reinterpret_cast<iconv_t>(-1)) return false;
  converter_.reset(converter);
  encoding_ = encoding;
  return true;
}

void TextStream::start() {
  read_more(kPieceBytes);
  std::string encoding = source_.encoding ? *source_.encoding : unmarked_encoding(unread_);
  settled_ = !encoding.empty();
  for (const auto& [mark, name] : kMarks) {
    if (!take(unread_, mark)) continue;
    encoding = name;
    settled_ = true;
    break;
  }
  if (!encoding.empty() && !convert_from(encoding)) {
    throw Error(sqlstate::kInvalidParameter, "unknown encoding " + shown(encoding),
                "Give --encoding a name from `iconv --list`, such as windows-1252.");
  }
}

// All before this piece was ASCII, which reads the same in every candidate.
void TextStream::settle_encoding() {
  settled_ = true;
  try {
    read_more(kLookAheadBytes);
  } catch (const Damage&) {
    // It is thrown again once the text before it has been passed on.
  }
  const std::optional<std::string> code_page = guess_code_page(unread_);
  if (!code_page) return;
  guessed_ = convert_from(*code_page) || convert_from(kWesternCodePage);
  if (!guessed_ || !source_.notify) return;
  source_.notify(located(
      source_.bytes.name(), 0,
      Notice{notice_kind::kFormOfFile, "the text is not UTF-8, and was read as " + encoding_,
             "If letters look wrong, name the encoding, as in --encoding windows-1250."}));
}

std::string_view TextStream::next_converted() {
  for (;;) {
    if (malformed_) {
      throw Damage{"the text is not valid " + encoding_, "Name the right one with --encoding."};
    }
    // What is left over is a part of one character.
    const std::size_t before = unread_.size();
    if (before < 8) read_more(kPieceBytes);
    const bool ended = before < 8 && unread_.size() == before;
    converted_.resize(std::max(converted_.size(), unread_.size() * 4 + 16));
    char* from = raw_.data() + (unread_.data() - raw_.data());
    char* to = converted_.data();
    std::size_t left = unread_.size();
    std::size_t room = converted_.size();
    // At the end, a null input flushes a letter that was held back for a possible accent.
    while (iconv(converter_.get(), left > 0 ? &from : nullptr, &left, &to, &room) ==
               static_cast<std::size_t>(-1) &&
           (errno == EILSEQ || (errno == EINVAL && (ended || left >= 8)))) {
      malformed_ = !guessed_;
      if (malformed_ || room == 0) break;
      // A guess must not refuse a file for a column that is not used. This byte is never UTF-8.
      *to++ = '\xff';
      --room;
      ++from;
      --left;
    }
    unread_ = {from, left};
    if (to != converted_.data() || (ended && !malformed_)) return {converted_.data(), to};
  }
}

std::string_view TextStream::next() {
  if (!std::exchange(started_, true)) start();
  if (!converter_ && unread_.empty()) read_more(kPieceBytes);
  if (!settled_ && !is_ascii(unread_)) settle_encoding();
  return converter_ ? next_converted() : std::exchange(unread_, {});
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
