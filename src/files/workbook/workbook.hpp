// An xlsx workbook: its sheets as tables. Rows stream past, but the text cells of all sheets point
// into one list of strings, which is in memory while the workbook is read.
#pragma once

#include "files/bytes/archives.hpp"
#include "files/records/table_part.hpp"

namespace hccc {
inline namespace files {

// The sheets that the options name, or else the first visible one that has a known header, or any
// table, and the visible ones that have the same header. Unset if the archive is no workbook.
// Throws Damage.
std::optional<std::vector<TablePart>> workbook_tables(const ByteSource& zip,
                                                      std::span<const ZipMember> members,
                                                      FileOptions options, const Notify& notify);

}  // namespace files
}  // namespace hccc
