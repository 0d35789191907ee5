// Compressed streams.
#pragma once

#include <optional>

#include "files/bytes/byte_source.hpp"

namespace hccc::inline files {

Damage damaged(const std::string& format, const char* cause = nullptr);

// What gzip, bzip2, xz or zstd data unpacks to. Unset if `head` starts none of them.
std::optional<ByteSource> decompressed(const ByteSource& source, std::string_view head);

}  // namespace hccc::inline files
