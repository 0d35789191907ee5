#include "files/bytes/byte_source.hpp"

#include <optional>

namespace hccc {
inline namespace files {
namespace {

constexpr const char* kUnpackItYourself =
    "If you trust the file, unpack it yourself and pass the result. Save a workbook as CSV.";

}  // namespace

ByteSource::ByteSource(const std::string& path)
    : origin_(std::make_shared<Origin>(path)), name_(origin_->input.name()) {}

ByteSource ByteSource::renamed(std::string name) const {
  ByteSource other = *this;
  other.name_ = std::move(name);
  other.counted_ = std::make_shared<std::uint64_t>(0);
  return other;
}

ByteSource ByteSource::unpacked(std::string name, std::function<ByteStream()> open) const {
  if (layers_ == kMaxPackedLayers) {
    throw fault(0, "archives nest deeper than the limit of 3", kUnpackItYourself);
  }
  ByteSource inner = renamed(std::move(name));
  ++inner.layers_;
  inner.open_ = std::move(open);
  return inner;
}

void ByteSource::check_expansion(std::uint64_t bytes) const {
  const std::uint64_t allowed = kFreeExpansion + kMaxExpansionRatio * origin().reached();
  if (bytes <= allowed && origin_->unpacked + bytes <= allowed) return;
  throw fault(0, "the data unpacks to more than the limit of 500 times its size",
              kUnpackItYourself);
}

void ByteSource::count_expansion(std::uint64_t total) const {
  if (total <= *counted_) return;
  check_expansion(total - *counted_);
  origin_->unpacked += total - *counted_;
  *counted_ = total;
}

ByteStream ByteSource::open() const {
  if (!open_) {
    return [origin = origin_, offset = std::uint64_t{0}](char* into, std::size_t room) mutable {
      const std::size_t got = origin->input.read(offset, into, room);
      offset += got;
      return got;
    };
  }
  return [source = *this, stream = ByteStream(), total = std::uint64_t{0},
          damage = std::optional<Damage>()](char* into, std::size_t room) mutable {
    std::size_t filled = 0;
    try {
      if (!stream && !damage) stream = source.open_();
      for (std::size_t got = 1; got > 0 && filled < room && !damage; filled += got) {
        got = stream(into + filled, room - filled);
      }
    } catch (const Damage& found) {
      damage = found;
    }
    if (damage && filled == 0) throw Damage(*damage);
    source.count_expansion(total += filled);
    return filled;
  };
}

std::string ByteSource::head() const {
  std::string bytes(1024, 0);
  bytes.resize(open()(bytes.data(), bytes.size()));
  return bytes;
}

std::shared_ptr<RawInput> ByteSource::seekable() const {
  std::shared_ptr<RawInput> input(origin_, &origin_->input);
  if (open_) input = std::make_shared<RawInput>(name_, open());
  input->keep_all();
  return input;
}

}  // namespace files
}  // namespace hccc
