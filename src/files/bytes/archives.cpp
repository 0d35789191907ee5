#include "files/bytes/archives.hpp"

#include <archive.h>
#include <fmt/format.h>
#include <magic.h>
#include <sys/stat.h>
#include <zip.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "files/text.hpp"

namespace hccc {
inline namespace files {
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

constexpr const char* kUnpackFirst = "Unpack it yourself, and pass the result.";

class ZipArchive : public std::enable_shared_from_this<ZipArchive> {
 public:
  // Throws Damage, as all its functions do.
  explicit ZipArchive(std::shared_ptr<RawInput> input) : input_(std::move(input)) {
    zip_source_t* source = zip_source_function_create(serve, this, nullptr);
    if (source == nullptr) throw std::bad_alloc();
    handle_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (handle_) return;
    zip_source_free(source);
    fail();
  }
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;

  std::uint64_t size() const { return zip_get_num_entries(handle_.get(), 0); }

  zip_stat_t entry(std::uint64_t index) {
    zip_stat_t entry;
    if (zip_stat_index(handle_.get(), index, ZIP_FL_ENC_GUESS, &entry) != 0) fail();
    return entry;
  }

  bool is_link_or_folder(std::uint64_t index) const {
    zip_uint8_t system = 0;
    zip_uint32_t attributes = 0;
    zip_file_get_external_attributes(handle_.get(), index, 0, &system, &attributes);
    return system == ZIP_OPSYS_UNIX && (S_ISLNK(attributes >> 16) || S_ISDIR(attributes >> 16));
  }

  ByteStream open(std::uint64_t index) {
    const zip_stat_t stated = entry(index);
    if (stated.encryption_method != ZIP_EM_NONE) {
      throw Damage{"the archive needs a password", kUnpackFirst};
    }
    if (const int method = stated.comp_method; zip_compression_method_supported(method, 0) == 0) {
      throw Damage{fmt::format("the file is packed by a method such as Deflate64 or LZMA (number "
                               "{}), which cannot be read",
                               method),
                   kUnpackFirst};
    }
    // A file must be closed before its archive, so it keeps that alive.
    zip_file_t* const opened = zip_fopen_index(handle_.get(), index, 0);
    if (opened == nullptr) fail(zip_strerror(handle_.get()));
    const std::shared_ptr<zip_file_t> file(
        opened, [archive = shared_from_this()](zip_file_t* done) { zip_fclose(done); });
    return [this, file, left = stated.size](char* into, std::size_t room) mutable -> std::size_t {
      const zip_int64_t got = zip_fread(file.get(), into, room);
      if (got < 0 || thrown_) fail(zip_file_strerror(file.get()));
      if (std::cmp_greater(got, left)) throw damaged("zip", "a file is larger than stated");
      if (got == 0 && left > 0) throw damaged("zip", "a file is smaller than stated");
      left -= got;
      return got;
    };
  }

 private:
  [[noreturn]] void fail(const char* cause = nullptr) {
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    throw damaged("zip", cause);
  }

  // No exception may pass through the library.
  static zip_int64_t serve(void* context, void* data, zip_uint64_t length,
                           zip_source_cmd_t command) {
    ZipArchive& self = *static_cast<ZipArchive*>(context);
    try {
      return self.answer(data, length, command);
    } catch (...) {
      self.thrown_ = std::current_exception();
      return -1;
    }
  }

  zip_int64_t answer(void* data, zip_uint64_t length, zip_source_cmd_t command) {
    switch (command) {
      case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
      case ZIP_SOURCE_STAT: {
        auto* status = static_cast<zip_stat_t*>(data);
        status->size = input_->size();
        status->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
      }
      case ZIP_SOURCE_READ: {
        const std::size_t got = input_->read(offset_, static_cast<char*>(data), length);
        offset_ += got;
        return static_cast<zip_int64_t>(got);
      }
      case ZIP_SOURCE_SEEK: {
        const zip_int64_t to =
            zip_source_seek_compute_offset(offset_, input_->size(), data, length, nullptr);
        if (to >= 0) offset_ = to;
        return to < 0 ? -1 : 0;
      }
      case ZIP_SOURCE_TELL:
        return static_cast<zip_int64_t>(offset_);
      case ZIP_SOURCE_ERROR: {
        zip_error_t error;
        zip_error_init_with_code(&error, ZIP_ER_INCONS);
        return zip_error_to_data(&error, data, length);
      }
      default:
        return 0;
    }
  }

  std::shared_ptr<RawInput> input_;
  std::uint64_t offset_ = 0;
  std::exception_ptr thrown_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> handle_{nullptr, zip_discard};
};

}  // namespace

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

std::vector<ZipMember> zip_members(const ByteSource& zip) {
  std::vector<ZipMember> members;
  const auto archive = std::make_shared<ZipArchive>(zip.seekable());
  if (archive->size() > kMaxZipEntries) {
    throw Damage{"the archive has more than the limit of 10,000 entries",
                 "Unpack the files that you need, and pass those."};
  }
  for (std::uint64_t index = 0; index < archive->size(); ++index) {
    const zip_stat_t entry = archive->entry(index);
    std::string name = entry.name;
    // As some programs on Windows write them.
    if (name.find('/') == std::string::npos) std::ranges::replace(name, '\\', '/');
    if (name.ends_with('/') || archive->is_link_or_folder(index)) continue;
    const std::string path = printable(name.substr(0, 500));
    members.push_back({path, entry.size, zip.unpacked(zip.name() + "/" + path, [archive, index] {
                         return archive->open(index);
                       })});
  }
  std::ranges::stable_sort(members, {}, &ZipMember::path);
  return members;
}

}  // namespace files
}  // namespace hccc
