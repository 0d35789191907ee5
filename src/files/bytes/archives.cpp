#include "files/bytes/archives.hpp"

#include <archive.h>
#include <magic.h>
#include <zlib.h>

#include <utility>

#include "files/text.hpp"

namespace hccc::inline files {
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
  // see.
  ArchiveReader(const char* format, int filter, ByteStream packed)
      : format_(format), packed_(std::move(packed)) {
    archive_read_support_format_raw(handle());
    archive_read_support_format_empty(handle());
    check(archive_read_append_filter(handle(), filter));
    check(archive_read_open(handle(), this, nullptr, fetch, nullptr));
    // Data that is damaged from its start would pass for empty.
    if (archive_error_string(handle()) != nullptr) check(ARCHIVE_FATAL);
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle(), &entry);
    if (status != ARCHIVE_WARN || thrown_) check(status);
    ended_ = status == ARCHIVE_EOF;
  }

  std::size_t read(char* into, std::size_t room) {
    const la_ssize_t got = ended_ ? 0 : archive_read_data(handle(), into, room);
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

// libarchive could tell the format only by unpacking every layer, beyond the reach of the limits.
std::string media_type(std::string_view head) {
  static const std::unique_ptr<magic_set, void (*)(magic_t)> magic(
      magic_open(MAGIC_MIME_TYPE | MAGIC_NO_CHECK_BUILTIN), magic_close);
  static const bool is_loaded = magic && magic_load(magic.get(), nullptr) == 0;
  if (!is_loaded)
    throw Error(kIoError, "cannot load libmagic's list of formats",
                "Install the package libmagic-mgc.");
  const char* type = magic_buffer(magic.get(), head.data(), head.size());
  return type != nullptr ? type : "";
}

}  // namespace

Damage damaged(const std::string& format, const char* cause) {
  return {"the " + format + " data is damaged or cut short" +
              (cause != nullptr ? " (" + printable(cause) + ")" : ""),
          "Download or export the file again."};
}

std::optional<ByteSource> decompressed(const ByteSource& source, std::string_view head) {
  const std::string type = media_type(head);
  if (type == "application/gzip") {
    return source.unpacked(source.name(), [source] {
      return std::bind_front(&Inflater::read, std::make_shared<Inflater>(source.open()));
    });
  }
  const auto through = [&](const char* format, int filter) {
    return source.unpacked(source.name(), [source, format, filter] {
      return std::bind_front(&ArchiveReader::read,
                             std::make_shared<ArchiveReader>(format, filter, source.open()));
    });
  };
  if (type == "application/x-xz") return through("xz", ARCHIVE_FILTER_XZ);
  if (type == "application/zstd") return through("zstd", ARCHIVE_FILTER_ZSTD);
  if (type == "application/x-bzip2") return through("bzip2", ARCHIVE_FILTER_BZIP2);
  return std::nullopt;
}

}  // namespace hccc::inline files
