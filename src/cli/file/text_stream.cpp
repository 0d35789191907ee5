#include "cli/file/text_stream.hpp"

#include <cerrno>
#include <utility>

#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

using namespace std::string_view_literals;
using Signature = std::pair<std::string_view, const char*>;

constexpr std::size_t kPieceBytes = std::size_t{64} << 10;

// UTF-32LE's mark starts with that of UTF-16LE.
constexpr Signature kMarks[] = {{"\xef\xbb\xbf", ""},
                                {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                {"\xff\xfe", "UTF-16LE"},
                                {"\xfe\xff", "UTF-16BE"}};

constexpr Signature kOtherFormats[] = {{"PK\x03\x04", "a ZIP archive or an Excel workbook"},
                                       {"\xd0\xcf\x11\xe0", "an Excel workbook"},
                                       {"\xfd\x37zXZ", "an xz archive"},
                                       {"\x28\xb5\x2f\xfd", "a zstd archive"},
                                       {"BZh91AY", "a bzip2 archive"},
                                       {"PAR1\x15", "a Parquet file"},
                                       {"%PDF-", "a PDF document"},
                                       {"%%MatrixMarket", "a Matrix Market file"},
                                       {"{\"", "JSON"},
                                       {"[{", "JSON"},
                                       {"<?xml", "XML"}};

// Separators and digits leave a zero in every other byte of UTF-16, and other text has none.
std::string unmarked_encoding(std::string_view start) {
  start = start.substr(0, 512);
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (zeros[1] > start.size() / 8 + 4 * zeros[0]) return "UTF-16LE";
  return zeros[0] > start.size() / 8 + 4 * zeros[1] ? "UTF-16BE" : "";
}

}  // namespace

void TextStream::Release::operator()(z_stream* stream) const {
  inflateEnd(stream);
  delete stream;
}

TextStream::TextStream(RawInput& input, const std::optional<std::string>& encoding)
    : input_(&input), raw_(kPieceBytes, 0) {
  first_ = next_raw();
  if (first_.starts_with("\x1f\x8b")) {
    inflater_.reset(new z_stream{});
    if (inflateInit2(inflater_.get(), MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
    inflater_->next_in = reinterpret_cast<Bytef*>(raw_.data());
    inflater_->avail_in = std::exchange(first_, {}).size();
    unpacked_.resize(kPieceBytes);
    first_ = next_unpacked();
  }
  for (const auto& [signature, format] : kOtherFormats) {
    if (!first_.starts_with(signature)) continue;
    throw input.fault(
        0, std::string("this is ") + format + ", not a table in plain text",
        "Save the rows as CSV. To unpack an archive, pipe it in and name the file -.");
  }
  encoding_ = encoding ? *encoding : unmarked_encoding(first_);
  for (const auto& [mark, name] : kMarks) {
    if (!take(first_, mark)) continue;
    encoding_ = name;
    break;
  }
  if (encoding_.empty()) return;
  iconv_t converter = iconv_open("UTF-8", encoding_.c_str());
  if (converter == reinterpret_cast<iconv_t>(-1)) {
    throw Error(sqlstate::kInvalidParameter, "unknown encoding " + shown(encoding_),
                "Give --encoding a name from `iconv --list`, such as windows-1252.");
  }
  converter_.reset(converter);
}

std::string_view TextStream::next_raw() {
  const std::size_t got = input_->read(offset_, raw_.data(), raw_.size());
  offset_ += got;
  return {raw_.data(), got};
}

std::string_view TextStream::next_unpacked() {
  if (!first_.empty()) return std::exchange(first_, {});
  if (!inflater_) return next_raw();
  z_stream& stream = *inflater_;
  stream.next_out = reinterpret_cast<Bytef*>(unpacked_.data());
  stream.avail_out = unpacked_.size();
  while (stream.avail_out > 0 && !damage_) {
    if (stream.avail_in == 0) {
      stream.avail_in = next_raw().size();
      stream.next_in = reinterpret_cast<Bytef*>(raw_.data());
      if (stream.avail_in == 0 && !inside_member_) break;
    }
    const int status = inflate(&stream, Z_NO_FLUSH);
    inside_member_ = status != Z_STREAM_END;
    if (status == Z_STREAM_END) {
      inflateReset(&stream);  // another member may follow
    } else if (status != Z_OK) {
      damage_ = {"the gzip data is damaged or cut short", "Download or export the file again."};
    }
  }
  return {unpacked_.data(), unpacked_.size() - stream.avail_out};
}

std::string_view TextStream::next_converted() {
  std::size_t produced = 0;
  for (bool more = true; more && produced == 0;) {
    const std::string_view piece = next_unpacked();
    more = !piece.empty();
    unconverted_.append(piece);
    converted_.resize(unconverted_.size() * 4 + 16);
    char* from = unconverted_.data();
    char* to = converted_.data();
    std::size_t left = unconverted_.size();
    std::size_t room = converted_.size();
    // At the end, a null input flushes a letter that was held back for a possible accent.
    const bool failed = iconv(converter_.get(), left > 0 ? &from : nullptr, &left, &to, &room) ==
                        static_cast<std::size_t>(-1);
    if (failed && (errno == EILSEQ || !more)) {
      if (!damage_) {
        damage_ = {"the text is not valid " + encoding_, "Name the right one with --encoding."};
      }
      more = false;
    }
    unconverted_.erase(0, unconverted_.size() - left);
    produced = converted_.size() - room;
  }
  return {converted_.data(), produced};
}

std::string_view TextStream::next() {
  if (damage_ && first_.empty()) return {};
  return converter_ ? next_converted() : next_unpacked();
}

}  // namespace hccc::cli
