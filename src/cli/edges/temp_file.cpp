#include "cli/edges/temp_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "files/raw_input.hpp"

namespace hccc::cli {
namespace {

Error temp_file_fault(const std::string& action) {
  return {kIoError, "cannot " + action + " a temporary file: " + std::strerror(errno),
          "Set TMPDIR to a folder with more room, or raise --max-memory."};
}

class NamelessFile final : public TempFile {
 public:
  NamelessFile() {
    const char* folder = std::getenv("TMPDIR");
    std::string path = std::string(folder != nullptr ? folder : "/tmp") + "/hccc-XXXXXX";
    descriptor_ = mkstemp(path.data());
    if (descriptor_ < 0) throw temp_file_fault("create");
    unlink(path.c_str());
  }
  ~NamelessFile() override { close(); }
  NamelessFile(const NamelessFile&) = delete;
  NamelessFile& operator=(const NamelessFile&) = delete;

  void append(std::span<const char> bytes) override {
    if (!write_fully(descriptor_, {bytes.data(), bytes.size()})) throw temp_file_fault("write");
  }
  void read(std::uint64_t offset, std::span<char> into) override {
    while (!into.empty()) {
      errno = EIO;
      const ssize_t got = pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset));
      if (got <= 0 && errno != EINTR) throw temp_file_fault("read");
      if (got <= 0) continue;
      into = into.subspan(got);
      offset += got;
    }
  }
  void close() override {
    if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
  }

 private:
  int descriptor_;
};

}  // namespace

std::unique_ptr<TempFile> open_temp_file() {
  return std::make_unique<NamelessFile>();
}

}  // namespace hccc::cli
