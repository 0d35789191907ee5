// Compressed streams and zip archives. Nothing is written to disk under a name that an archive
// holds.
#pragma once

#include <optional>
#include <vector>

#include "files/bytes/byte_source.hpp"

namespace hccc {
inline namespace files {

// What gzip, bzip2, xz or zstd data unpacks to. Unset if `head` starts none of them.
std::optional<ByteSource> decompressed(const ByteSource& source, std::string_view head);

inline constexpr std::size_t kMaxZipEntries = 10'000;

struct ZipMember {
  std::string path;
  // As the archive states it. A member that has more is damaged.
  std::uint64_t size = 0;
  ByteSource bytes;
};

// The regular files, in the order of their paths. The index is read once, so opening a member costs
// the same however many there are. Throws Damage.
std::vector<ZipMember> zip_members(const ByteSource& zip);

}  // namespace files
}  // namespace hccc
