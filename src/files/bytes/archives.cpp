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
  // see. Without one, it reads a zip archive's first file.
  ArchiveReader(const char* format, std::optional<int> filter, ByteStream packed)
      : format_(format), packed_(std::move(packed)) {
    if (filter) {
      archive_read_support_format_raw(handle());
      archive_read_support_format_empty(handle());
      check(archive_read_append_filter(handle(), *filter));
    } else {
      archive_read_support_format_zip_streamable(handle());
    }
    check(archive_read_open(handle(), this, nullptr, fetch, nullptr));
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle(), &entry);
    if (status != ARCHIVE_WARN || thrown_) check(status);
    ended_ = status == ARCHIVE_EOF;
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

  const char* format_;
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

std::optional<ByteSource> decompressed(const ByteSource& source, std::string_view head) {
  if (head.starts_with("\x1f\x8b")) {
    return source.unpacked(
        source.name(), [source] { return stream_of(std::make_shared<Inflater>(source.open())); });
  }
  const auto through = [&](const char* format, int filter) {
    return source.unpacked(source.name(), [source, format, filter] {
      return stream_of(std::make_shared<ArchiveReader>(format, filter, source.open()));
    });
  };
  if (head.starts_with("\xfd\x37zXZ")) return through("xz", ARCHIVE_FILTER_XZ);
  // pzstd starts with a frame that is to be skipped.
  if (head.starts_with("\x28\xb5\x2f\xfd") || head.starts_with("\x50\x2a\x4d\x18")) {
    return through("zstd", ARCHIVE_FILTER_ZSTD);
  }
  if (head.size() > 9 && head.starts_with("BZh") &&
      (head.substr(4, 6) == "1AY&SY" || head.substr(4, 3) == "\x17rE")) {
    return through("bzip2", ARCHIVE_FILTER_BZIP2);
  }
  return std::nullopt;
}

ByteStream first_zipped_file(ByteStream zip) {
  return stream_of(std::make_shared<ArchiveReader>("zip", std::nullopt, std::move(zip)));
}

}  // namespace files
}  // namespace hccc
