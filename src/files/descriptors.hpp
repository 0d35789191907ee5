// File descriptors, for the readers and for the command. Each function sets errno if it fails.
#pragma once

#include <string_view>

namespace hccc {
inline namespace files {

// Returns false if it fails.
bool write_fully(int descriptor, std::string_view bytes);

// A file in TMPDIR that has no name, so that it cannot outlive the process. Returns -1 if it fails.
int open_nameless_file();

}  // namespace files
}  // namespace hccc
