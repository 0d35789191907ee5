// How much memory this process may really use, from which a host derives its default cap.
#pragma once

#include <cstddef>
#include <string>

namespace hccc {

// The machine's memory, or the lowest limit of the process's cgroup (v1 or v2) and those above it.
// `root` holds the folders proc and sys.
std::size_t machine_memory(const std::string& root = "");

}  // namespace hccc
