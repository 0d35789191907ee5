#include "files/formats/archives.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "files/text.hpp"

namespace hccc::inline files {
namespace {

Damage damaged(const std::string& format, const char* cause = nullptr) {
  return {"the " + format + " data is damaged or cut short" +
              (cause != nullptr ? " (" + printable(cause) + ")" : ""),
          "Download or export the file again."};
}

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
  // One compressed stream. Naming the filter keeps libarchive from unpacking further layers, which
  // the limits would not see.
  ArchiveReader(const char* format, int filter, ByteStream packed)
      : format_(format), packed_(std::move(packed)) {
    archive_read_support_format_raw(handle());
    archive_read_support_format_empty(handle());
    check(archive_read_append_filter(handle(), filter));
    open();
    ended_ = next_entry() == nullptr;
  }

  explicit ArchiveReader(std::shared_ptr<RawInput> zip) : format_("zip"), zip_(std::move(zip)) {
    archive_read_support_format_zip_seekable(handle());
    archive_read_set_seek_callback(handle(), seek);
    open();
  }

  // Null after the last.
  archive_entry* next_entry() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle(), &entry);
    // A warning means a name in another encoding.
    if (status != ARCHIVE_WARN || thrown_) check(status);
    return status == ARCHIVE_EOF ? nullptr : entry;
  }

  std::size_t read(char* into, std::size_t room) {
    if (ended_) return 0;
    const la_ssize_t got = archive_read_data(handle(), into, room);
    check(got);
    ended_ = got == 0;
    return got;
  }

 private:
  archive* handle() const {
    if (!handle_) throw std::bad_alloc();
    return handle_.get();
  }
  void open() {
    archive_read_set_read_callback(handle(), fetch);
    archive_read_set_callback_data(handle(), this);
    check(archive_read_open1(handle()));
  }
  void check(la_ssize_t status) const {
    if (thrown_) std::rethrow_exception(thrown_);
    if (status < 0) throw damaged(format_, archive_error_string(handle()));
  }

  static la_ssize_t fetch(archive* /*handle*/, void* context, const void** bytes) {
    ArchiveReader& self = *static_cast<ArchiveReader*>(context);
    *bytes = self.piece_.data();
    try {
      if (!self.zip_) return self.packed_(self.piece_.data(), self.piece_.size());
      // After a seek, a member's header may be all that is wanted.
      const std::size_t room = std::exchange(self.has_jumped_, false) ? 512 : self.piece_.size();
      const std::size_t got = self.zip_->read(self.offset_, self.piece_.data(), room);
      self.offset_ += got;
      return got;
    } catch (...) {
      self.thrown_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_int64_t seek(archive* /*handle*/, void* context, la_int64_t offset, int whence) {
    ArchiveReader& self = *static_cast<ArchiveReader*>(context);
    const std::uint64_t size = self.zip_->size();
    const std::uint64_t to = (whence == SEEK_SET   ? 0
                              : whence == SEEK_CUR ? self.offset_
                                                   : size) +
                             offset;
    if (to > size) return ARCHIVE_FATAL;
    self.has_jumped_ = true;
    return self.offset_ = to;
  }

  const char* format_;
  ByteStream packed_;
  std::shared_ptr<RawInput> zip_;
  std::uint64_t offset_ = 0;
  bool has_jumped_ = false;
  bool ended_ = false;
  std::string piece_ = std::string(kPieceBytes, 0);
  // No exception may pass through the library.
  std::exception_ptr thrown_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

template <class Reader>
ByteStream stream_of(std::shared_ptr<Reader> reader) {
  return [reader](char* into, std::size_t room) { return reader->read(into, room); };
}

ByteStream open_member(const std::shared_ptr<RawInput>& zip, std::size_t index) {
  auto reader = std::make_shared<ArchiveReader>(zip);
  archive_entry* entry = nullptr;
  for (std::size_t i = 0; i <= index; ++i) {
    entry = reader->next_entry();
    if (entry == nullptr) throw damaged("zip");
  }
  if (archive_entry_is_encrypted(entry) != 0) {
    throw Damage{"the archive needs a password", "Unpack it yourself, and pass the result."};
  }
  return [reader, left = archive_entry_size(entry)](char* into, std::size_t room) mutable {
    const std::size_t got = reader->read(into, room);
    left -= static_cast<la_int64_t>(got);
    if (left < 0) throw damaged("zip", "a file is larger than stated");
    return got;
  };
}

// Has libarchive convert names to UTF-8, whatever the user's locale is.
class Utf8Names {
 public:
  Utf8Names() : before_(uselocale(utf8_locale())) {}
  ~Utf8Names() { uselocale(before_); }
  Utf8Names(const Utf8Names&) = delete;
  Utf8Names& operator=(const Utf8Names&) = delete;

 private:
  locale_t before_;
};

}  // namespace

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

std::vector<ZipMember> zip_members(const ByteSource& zip) {
  const std::shared_ptr<RawInput> input = zip.seekable();
  std::vector<ZipMember> members;
  try {
    const Utf8Names names;
    ArchiveReader reader(input);
    for (std::size_t index = 0; archive_entry* entry = reader.next_entry(); ++index) {
      if (index == kMaxZipEntries) {
        throw zip.fault(0, "the archive has more than the limit of 10,000 entries",
                        "Unpack the files that you need, and pass those.");
      }
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* name = archive_entry_pathname(entry);
      const std::string path = name != nullptr ? printable(std::string_view(name).substr(0, 500))
                                               : "entry " + std::to_string(index + 1);
      members.push_back({path, static_cast<std::uint64_t>(archive_entry_size(entry)),
                         zip.unpacked(zip.name() + "/" + path,
                                      [input, index] { return open_member(input, index); })});
    }
  } catch (const Damage& damage) {
    throw zip.fault(0, damage.message, damage.hint);
  }
  std::ranges::stable_sort(members, {}, &ZipMember::path);
  return members;
}

}  // namespace hccc::inline files
