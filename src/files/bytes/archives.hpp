// Compressed streams.
#pragma once

#include <optional>

#include "files/bytes/byte_source.hpp"

namespace hccc {
inline namespace files {

Damage damaged(const std::string& format, const char* cause = nullptr);

// What gzip, bzip2, xz or zstd data unpacks to. Unset for anything else.
std::optional<ByteSource> decompressed(const ByteSource& source);

}  // namespace files
}  // namespace hccc
