// An xlsx workbook: its sheets as tables. Rows stream past, but the text cells of all sheets point
// into one list of strings, which is in memory while the workbook is read.
#pragma once

#include "files/records/table_part.hpp"
#include "files/workbook/package.hpp"

namespace hccc {
inline namespace files {

// The part that lists the sheets. Null if this is no workbook.
const ZipMember* find_workbook(const Package& package);

// The sheets that the options name, or else the first visible one that has a known header, or any
// table, and the visible ones that have the same header. Throws Damage.
std::vector<TablePart> workbook_tables(const ByteSource& zip, const Package& package,
                                       const ZipMember& book, FileOptions options,
                                       const Notify& notify);

}  // namespace files
}  // namespace hccc
