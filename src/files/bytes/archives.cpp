#include "files/bytes/archives.hpp"

#include <archive.h>
#include <zlib.h>

#include <utility>

#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

// Through zlib, since libarchive does not compare gzip's checksum.
class Inflater {
 public:
  explicit Inflater(ByteStream packed) : packed_(std::move(packed)) {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~Inflater() { inflateEnd(&stream_); }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;

  std::size_t read(char* into, std::size_t room) {
    stream_.next_out = reinterpret_cast<Bytef*>(into);
    stream_.avail_out = room;
    while (stream_.avail_out == room) {
      if (failed_) throw damaged("gzip");
      if (stream_.avail_in == 0) {
        stream_.avail_in = packed_(piece_.data(), piece_.size());
        stream_.next_in = reinterpret_cast<Bytef*>(piece_.data());
        if (stream_.avail_in == 0 && !inside_member_) break;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      inside_member_ = status != Z_STREAM_END;
      failed_ = inside_member_ && status != Z_OK;
      if (!inside_member_) inflateReset(&stream_);  // another member may follow
    }
    return room - stream_.avail_out;
  }

 private:
  ByteStream packed_;
  std::string piece_ = std::string(kPieceBytes, 0);
  z_stream stream_{};
  bool inside_member_ = false;
  bool failed_ = false;
};

class ArchiveReader {
 public:
  // Naming the filter keeps libarchive from unpacking further layers, which the limits would not
  // see. Without one, it only serves to tell the format.
  ArchiveReader(std::string format, std::optional<int> filter, ByteStream packed)
      : format_(std::move(format)), packed_(std::move(packed)) {
    archive_read_support_format_raw(handle());
    archive_read_support_format_empty(handle());
    if (filter) {
      check(archive_read_append_filter(handle(), *filter));
    } else {
      archive_read_support_filter_gzip(handle());
      archive_read_support_filter_bzip2(handle());
      archive_read_support_filter_xz(handle());
      archive_read_support_filter_zstd(handle());
    }
    check(archive_read_open(handle(), this, nullptr, fetch, nullptr));
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle(), &entry);
    if (status != ARCHIVE_WARN || thrown_) check(status);
    ended_ = status == ARCHIVE_EOF;
  }

  // The code and the name of the one that reads the input itself.
  std::pair<int, std::string> outer_filter() const {
    const int outer = std::max(archive_filter_count(handle()) - 2, 0);
    return {archive_filter_code(handle(), outer), archive_filter_name(handle(), outer)};
  }

  std::size_t read(char* into, std::size_t room) {
    if (ended_) return 0;
    const la_ssize_t got = archive_read_data(handle(), into, room);
    check(got);
    ended_ = got == 0;
    // libarchive takes a stream that starts badly for the end of the data.
    if (ended_ && (archive_filter_bytes(handle(), -1) < fetched_ || packed_(into, room) > 0))
      throw damaged(format_);
    return got;
  }

 private:
  archive* handle() const {
    if (!handle_) throw std::bad_alloc();
    return handle_.get();
  }
  void check(la_ssize_t status) const {
    if (thrown_) std::rethrow_exception(thrown_);
    if (status < 0) throw damaged(format_, archive_error_string(handle()));
  }

  static la_ssize_t fetch(archive* /*handle*/, void* context, const void** bytes) {
    ArchiveReader& self = *static_cast<ArchiveReader*>(context);
    *bytes = self.piece_.data();
    try {
      const auto got =
          static_cast<la_ssize_t>(self.packed_(self.piece_.data(), self.piece_.size()));
      self.fetched_ += got;
      return got;
    } catch (...) {
      self.thrown_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  std::string format_;
  ByteStream packed_;
  bool ended_ = false;
  la_int64_t fetched_ = 0;
  std::string piece_ = std::string(kPieceBytes, 0);
  // No exception may pass through the library.
  std::exception_ptr thrown_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

template <class Reader>
ByteStream stream_of(std::shared_ptr<Reader> reader) {
  return [reader](char* into, std::size_t room) { return reader->read(into, room); };
}

}  // namespace

Damage damaged(const std::string& format, const char* cause) {
  return {"the " + format + " data is damaged or cut short" +
              (cause != nullptr ? " (" + printable(cause) + ")" : ""),
          "Download or export the file again."};
}

std::optional<ByteSource> decompressed(const ByteSource& source) {
  std::pair<int, std::string> filter;
  try {
    filter = ArchiveReader("compressed", std::nullopt, source.open()).outer_filter();
  } catch (const Damage& damage) {
    throw source.fault(0, damage);
  }
  if (filter.first == ARCHIVE_FILTER_NONE) return std::nullopt;
  return source.unpacked(source.name(), [source, filter] {
    if (filter.first == ARCHIVE_FILTER_GZIP)
      return stream_of(std::make_shared<Inflater>(source.open()));
    return stream_of(std::make_shared<ArchiveReader>(filter.second, filter.first, source.open()));
  });
}

}  // namespace files
}  // namespace hccc
