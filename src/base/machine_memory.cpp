#include "base/machine_memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace hccc {
namespace {

// A container may see its own group at the mount, under a path that only the host has. So a file
// that is missing sets no limit, just like one that says "max".
void lower_to_limits(std::size_t& bytes, const std::filesystem::path& mount,
                     std::filesystem::path group, const char* file) {
  for (group = group.relative_path();; group = group.parent_path()) {
    std::size_t limit = 0;
    if (std::ifstream(mount / group / file) >> limit) bytes = std::min(bytes, limit);
    if (group.empty()) return;
  }
}

}  // namespace

std::size_t machine_memory(const std::string& root) {
  std::size_t bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  const std::filesystem::path mounts = root + "/sys/fs/cgroup";
  // Each line is number:controllers:path. That of v2 names no controllers.
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    if (controllers.empty()) {
      lower_to_limits(bytes, mounts, group, "memory.max");
    } else if ((',' + controllers + ',').find(",memory,") != std::string::npos) {
      lower_to_limits(bytes, mounts / "memory", group, "memory.limit_in_bytes");
    }
  }
  return bytes;
}

}  // namespace hccc
