#include "cli/edges/temp_file.hpp"

#include <unistd.h>

#include <cerrno>

#include "files/descriptors.hpp"

namespace hccc::cli {
namespace {

class NamelessFile final : public TempFile {
 public:
  explicit NamelessFile(TempFileFault fault) : fault_(fault), descriptor_(open_nameless_file()) {
    if (descriptor_ < 0) throw fault_("create");
  }
  ~NamelessFile() override { close(); }
  NamelessFile(const NamelessFile&) = delete;
  NamelessFile& operator=(const NamelessFile&) = delete;

  void append(std::span<const char> bytes) override {
    if (!write_fully(descriptor_, {bytes.data(), bytes.size()})) throw fault_("write");
  }
  void read(std::uint64_t offset, std::span<char> into) override {
    while (!into.empty()) {
      errno = EIO;
      const ssize_t got = pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset));
      if (got <= 0 && errno != EINTR) throw fault_("read");
      if (got <= 0) continue;
      into = into.subspan(got);
      offset += got;
    }
  }
  void close() override {
    if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
  }

 private:
  TempFileFault fault_;
  int descriptor_;
};

}  // namespace

TempFileOpener temp_files(TempFileFault fault) {
  return [fault] { return std::make_unique<NamelessFile>(fault); };
}

}  // namespace hccc::cli
