// Bytes that can be read again and again: a file, a pipe, or what one of them unpacks to. The
// limits on unpacking are kept here, for all layers of one input together.
#pragma once

#include <functional>
#include <memory>

#include "files/raw_input.hpp"

namespace hccc {
inline namespace files {

inline constexpr std::size_t kPieceBytes = std::size_t{64} << 10;
inline constexpr unsigned kMaxPackedLayers = 3;
// An input may unpack to this many bytes, and this many more for each of its own that was read.
inline constexpr std::uint64_t kFreeExpansion = std::uint64_t{64} << 20;
inline constexpr std::uint64_t kMaxExpansionRatio = 500;

// Thrown by streams, which cannot count lines. Their reader says where it was.
struct Damage {
  std::string message;
  std::string hint;
};

using Notify = std::function<void(const Notice&)>;

// One pass: writes some more bytes and returns their number, which is 0 only at the end.
using ByteStream = std::function<std::size_t(char* into, std::size_t room)>;

class ByteSource {
 public:
  // "-" is standard input.
  explicit ByteSource(const std::string& path);
  // What this one unpacks to.
  ByteSource unpacked(std::string name, std::function<ByteStream()> open) const;
  ByteSource renamed(std::string name) const;

  // The stream fills its room unless it ends, or is damaged right after what it returns.
  ByteStream open() const;
  // The first bytes, up to any damage. This and seekable throw Damage.
  std::string head() const;
  // For formats with an index at their end. Anything but a file goes to a temporary file first.
  std::shared_ptr<RawInput> seekable() const;

  // Throws if that many more unpacked bytes would pass the limit.
  void check_expansion(std::uint64_t bytes) const;
  // Counts bytes that a reader makes of these, given its total in this pass. Passes do not add up.
  void count_expansion(std::uint64_t total) const;

  RawInput& origin() const { return origin_->input; }
  const std::string& name() const { return name_; }
  Error fault(std::uint64_t line, const std::string& message, const std::string& hint) const {
    return {kBadFile, place_name(name_, line) + ": " + message, hint};
  }
  Error fault(std::uint64_t line, const Damage& damage) const {
    return fault(line, damage.message, damage.hint);
  }

 private:
  struct Origin {
    explicit Origin(const std::string& path) : input(path) {}
    RawInput input;
    std::uint64_t unpacked = 0;
  };

  std::shared_ptr<Origin> origin_;
  std::string name_;
  unsigned layers_ = 0;
  std::function<ByteStream()> open_;
  std::shared_ptr<std::uint64_t> counted_ = std::make_shared<std::uint64_t>(0);
};

}  // namespace files
}  // namespace hccc
