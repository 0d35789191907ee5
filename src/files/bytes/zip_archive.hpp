// Zip archives. The index is read once, so opening a member costs the same however many there are.
// Nothing is written to disk under a name that an archive holds.
#pragma once

#include <vector>

#include "files/bytes/byte_source.hpp"

namespace hccc::inline files {

inline constexpr std::size_t kMaxZipEntries = 10'000;

struct ZipMember {
  std::string path;
  // As the archive states it. A member that has more is damaged.
  std::uint64_t size = 0;
  ByteSource bytes;
};

// The regular files, in the order of their paths. Throws Damage.
std::vector<ZipMember> zip_members(const ByteSource& zip);

}  // namespace hccc::inline files
