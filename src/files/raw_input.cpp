#include "files/raw_input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "files/descriptors.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::size_t kKeptInMemory = std::size_t{8} << 20;

Error cannot_read(const std::string& name) {
  return {kBadFile, "cannot read " + name + ": " + std::strerror(errno),
          "Give the path of a file that you may read, or - for standard input."};
}

}  // namespace

std::string place_name(const std::string& name, std::uint64_t line) {
  return line > 0 ? fmt::format("{}, line {}", name, line) : name;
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
  reopens_ = path != "-";
}

RawInput::RawInput(std::string name, std::function<std::size_t(char*, std::size_t)> produce)
    : name_(std::move(name)), produce_(std::move(produce)) {}

RawInput::~RawInput() {
  if (descriptor_ >= 0) close(descriptor_);
  if (spool_ >= 0) close(spool_);
}

void RawInput::rest() {
  if (reopens_ && descriptor_ >= 0) close(std::exchange(descriptor_, -1));
}

void RawInput::keep_all() {
  if (seekable_) return;
  std::string piece(std::size_t{64} << 10, 0);
  while (read(kept_, piece.data(), piece.size()) > 0) {
  }
  size_ = kept_;
  produce_ = {};
}

void RawInput::keep(std::string_view bytes) {
  kept_ += bytes.size();
  // An archive may hold many archives, which together would fill the memory.
  if (kept_ <= kKeptInMemory && !produce_) {
    head_.append(bytes);
    return;
  }
  if (spool_ < 0) spool_ = open_nameless_file();
  if (spool_ < 0 || !write_fully(spool_, bytes)) {
    throw Error(kIoError, "cannot keep a copy of " + name_ + ": " + std::strerror(errno),
                "Set TMPDIR to a folder with room for it, or pass a file in place of the pipe.");
  }
}

std::size_t RawInput::read_some(std::uint64_t offset, char* into, std::size_t room) {
  if (offset < head_.size()) return head_.copy(into, room, offset);
  const bool fresh = !seekable_ && offset >= kept_;
  if (fresh && ended_) return 0;
  if (reopens_ && descriptor_ < 0) descriptor_ = open(name_.c_str(), O_RDONLY | O_CLOEXEC);
  if (reopens_ && descriptor_ < 0) throw cannot_read(name_);
  ssize_t got = 0;
  do {
    got = fresh && produce_ ? static_cast<ssize_t>(produce_(into, room))
          : fresh           ? ::read(descriptor_, into, room)
          : seekable_       ? pread(descriptor_, into, room, static_cast<off_t>(start_ + offset))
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
  position_ = offset + filled;
  if (filled > 0) reached_ = std::max(reached_, position_);
  return filled;
}

}  // namespace files
}  // namespace hccc
