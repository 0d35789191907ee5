#include "cli/file/raw_input.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace hccc::cli {
namespace {

constexpr std::size_t kKeptInMemory = std::size_t{8} << 20;

Error cannot_read(const std::string& name) {
  return {kBadFile, "cannot read " + name + ": " + std::strerror(errno),
          "Give the path of a file that you may read, or - for standard input."};
}

}  // namespace

bool write_fully(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

RawInput::RawInput(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw cannot_read(name_);
  struct stat status {};
  seekable_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  if (!seekable_) return;
  // A shell may have read the first lines of a redirected file.
  start_ = lseek(descriptor_, 0, SEEK_CUR);
  size_ = status.st_size;
}

RawInput::~RawInput() {
  close(descriptor_);
  if (spool_ >= 0) close(spool_);
}

std::string RawInput::located(std::uint64_t line, const std::string& message) const {
  return name_ + (line > 0 ? ", line " + std::to_string(line) : "") + ": " + message;
}

void RawInput::keep(std::string_view bytes) {
  kept_ += bytes.size();
  if (kept_ <= kKeptInMemory) {
    head_.append(bytes);
    return;
  }
  if (spool_ < 0) {
    const char* folder = std::getenv("TMPDIR");
    std::string path = std::string(folder != nullptr ? folder : "/tmp") + "/hccc-XXXXXX";
    spool_ = mkstemp(path.data());
    if (spool_ >= 0) unlink(path.c_str());
  }
  if (spool_ < 0 || !write_fully(spool_, bytes)) {
    throw Error(kIoError, "cannot keep a copy of " + name_ + ": " + std::strerror(errno),
                "Set TMPDIR to a folder with room for it, or pass a file in place of the pipe.");
  }
}

std::size_t RawInput::read_some(std::uint64_t offset, char* into, std::size_t room) {
  if (offset < head_.size()) return head_.copy(into, room, offset);
  const bool fresh = !seekable_ && offset >= kept_;
  if (fresh && ended_) return 0;
  ssize_t got = 0;
  do {
    got = fresh       ? ::read(descriptor_, into, room)
          : seekable_ ? pread(descriptor_, into, room, static_cast<off_t>(start_ + offset))
                      : pread(spool_, into, room, static_cast<off_t>(offset - head_.size()));
  } while (got < 0 && errno == EINTR);
  if (got < 0) throw cannot_read(name_);
  if (fresh) ended_ = got == 0;
  if (fresh && keeping_) keep({into, static_cast<std::size_t>(got)});
  return got;
}

std::size_t RawInput::read(std::uint64_t offset, char* into, std::size_t room) {
  std::size_t filled = 0;
  while (filled < room) {
    const std::size_t got = read_some(offset + filled, into + filled, room - filled);
    if (got == 0) break;
    filled += got;
  }
  return filled;
}

}  // namespace hccc::cli
