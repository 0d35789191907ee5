#include "cli/output/output.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <utility>

#include "cli/base/console.hpp"
#include "cli/base/interrupt.hpp"
#include "files/descriptors.hpp"
#include "files/raw_input.hpp"

namespace hccc::cli {

namespace {

// The file that `path` leads to, which need not exist. Empty if it leads to an open descriptor, as
// /dev/stdout does, or in a circle.
std::string behind_links(std::filesystem::path path) {
  for (int links = 0; links < 40; ++links) {
    std::error_code no_link;
    const std::filesystem::path next = std::filesystem::read_symlink(path, no_link);
    if (no_link) return path;
    struct statfs folder {};
    if (statfs(path.parent_path().c_str(), &folder) == 0 && folder.f_type == PROC_SUPER_MAGIC)
      break;
    path = path.parent_path() / next;
  }
  return "";
}

}  // namespace

Output::Output(const std::string& path) : path_(path), target_(behind_links(path)) {
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (path == "-") {
    path_ = "standard output";
    descriptor_ = dup(STDOUT_FILENO);
  } else if (target_.empty() || (exists && !S_ISREG(existing.st_mode))) {
    // A rename would replace the device or the pipe itself.
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND);
  } else if (exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT) {
    // Hidden, so that it is not taken for an input where the folder is one.
    temporary_ = std::filesystem::path(target_).replace_filename(".hccc-XXXXXX");
    descriptor_ = mkstemp(temporary_.data());
    if (descriptor_ < 0) fail();
    remove_on_interrupt(temporary_.c_str());
    const mode_t mask = umask(0);
    umask(mask);
    if (exists && fchown(descriptor_, existing.st_uid, existing.st_gid) != 0) {
      // Only root may give a file away, but a member of the group may keep that.
      [[maybe_unused]] const int kept = fchown(descriptor_, -1, existing.st_gid);
    }
    fchmod(descriptor_, exists ? existing.st_mode & 0777 : 0666 & ~mask);
  }
  if (descriptor_ < 0) fail();
}

Output::~Output() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
  remove_on_interrupt(nullptr);
}

void Output::fail() const {
  throw Error(kIoError, "cannot write " + path_ + ": " + std::strerror(errno),
              "Choose a folder that exists, has room, and that you may write to.");
}

void Output::write(std::string_view text) {
  pending_.append(text);
  if (pending_.size() >= std::size_t{64} << 10) flush();
}

void Output::flush() {
  clear_progress();
  if (!write_fully(descriptor_, pending_)) fail();
  pending_.clear();
}

void Output::finish() {
  flush();
  // Some file systems report a full disk only now.
  if (!temporary_.empty() && fsync(descriptor_) != 0 && errno != EINVAL) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  remove_on_interrupt(nullptr);
  temporary_.clear();
}

}  // namespace hccc::cli
