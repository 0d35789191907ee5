// Finds the tables behind a list of paths: in folders, archives and workbooks. The format of each
// comes from its first bytes, never from its name.
#pragma once

#include "base/context.hpp"
#include "files/records/table_part.hpp"

namespace hccc {
inline namespace files {

inline constexpr std::size_t kMaxParts = 1000;

// At least one. `notify` must outlive them.
std::vector<TablePart> find_parts(std::span<const std::string> paths, const FileOptions& options,
                                  const Notify& notify, Context& context);

}  // namespace files
}  // namespace hccc
