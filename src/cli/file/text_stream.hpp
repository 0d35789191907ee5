// One pass over an input as UTF-8: undoes gzip, follows a byte-order mark or the given encoding,
// and recognises UTF-16 that has no mark. Anything else passes unchanged, and unchecked: a stray
// byte is a fault only in a column that is used.
#pragma once

#include <iconv.h>
#include <zlib.h>

#include <memory>
#include <optional>
#include <type_traits>

#include "cli/file/raw_input.hpp"

namespace hccc::cli {

class TextStream {
 public:
  TextStream(RawInput& input, const std::optional<std::string>& encoding);

  // The next piece, valid until the next call. Empty at the end, and where damage() says why.
  std::string_view next();
  // The stream cannot count lines, so its reader reports the damage when it gets there.
  struct Damage {
    std::string message;
    std::string hint;
  };
  const std::optional<Damage>& damage() const { return damage_; }
  // In the input's own bytes.
  std::uint64_t position() const { return offset_; }

 private:
  struct Release {
    void operator()(z_stream* stream) const;
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  std::string_view next_raw();
  std::string_view next_unpacked();
  std::string_view next_converted();

  RawInput* input_;
  std::uint64_t offset_ = 0;
  std::string raw_;
  std::unique_ptr<z_stream, Release> inflater_;
  bool inside_member_ = false;
  std::string unpacked_;
  std::string encoding_;
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Release> converter_;
  std::string unconverted_;
  std::string converted_;
  // Read by the constructor, and not yet passed on.
  std::string_view first_;
  std::optional<Damage> damage_;
};

}  // namespace hccc::cli
