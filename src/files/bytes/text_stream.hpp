// One pass over an input as UTF-8. It follows a byte-order mark or the given encoding. Otherwise
// ICU guesses one if the first bytes beyond ASCII are not UTF-8. UTF-8 passes unchecked: a stray
// byte is a fault only in a column that is used.
#pragma once

#include <optional>

#include "files/bytes/byte_source.hpp"

struct UConverter;

namespace hccc {
inline namespace files {

struct TextSource {
  ByteSource bytes;
  std::optional<std::string> encoding;
  // Hears of an encoding that was guessed, in each pass.
  Notify notify;
};

class TextStream {
 public:
  explicit TextStream(TextSource source);

  // The next piece, valid until the next call. Empty at the end. Throws Damage.
  std::string_view next();

 private:
  void start();
  void convert_from(std::string encoding);
  void guess_encoding();

  TextSource source_;
  ByteStream bytes_;
  // Empty until it is known.
  std::string encoding_;
  std::shared_ptr<UConverter> converter_;
  bool malformed_ = false;
  std::string raw_;
  // The part of raw_ that was not yet passed on.
  std::string_view unread_;
  std::u16string wide_;
  std::string converted_;
};

// Enough to tell the format by.
std::string first_text(const TextSource& source);

}  // namespace files
}  // namespace hccc
