// One pass over an input as UTF-8. It follows a byte-order mark or the given encoding, and
// recognises UTF-16 that has no mark. Otherwise the first bytes beyond ASCII decide between UTF-8
// and a code page. Text passes unchecked: a stray byte is a fault only in a column that is used.
#pragma once

#include <iconv.h>

#include <optional>
#include <type_traits>

#include "files/bytes/byte_source.hpp"

namespace hccc {
inline namespace files {

struct TextSource {
  ByteSource bytes;
  std::optional<std::string> encoding;
  // Hears of a code page that was guessed, in each pass.
  Notify notify;
};

class TextStream {
 public:
  explicit TextStream(TextSource source);

  // The next piece, valid until the next call. Empty at the end. Throws Damage.
  std::string_view next();

 private:
  struct Release {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  void start();
  void read_more(std::size_t bytes);
  bool convert_from(const std::string& encoding);
  void settle_encoding();
  std::string_view next_converted();

  TextSource source_;
  ByteStream bytes_;
  bool started_ = false;
  bool settled_ = false;
  bool guessed_ = false;
  bool malformed_ = false;
  std::string raw_;
  // The part of raw_ that was not yet passed on.
  std::string_view unread_;
  std::string encoding_;
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Release> converter_;
  std::string converted_;
};

// Enough to tell the format by.
std::string first_text(const TextSource& source);

}  // namespace files
}  // namespace hccc
