// An xlsx workbook: its sheets as tables. Rows stream past, but the text cells of all sheets point
// into one list of strings, which is in memory while the workbook is read.
#pragma once

#include "files/formats/archives.hpp"
#include "files/formats/table_part.hpp"

namespace hccc::inline files {

bool is_workbook(std::span<const ZipMember> members);

// The sheets that the options name, or else the first visible one that has a known header, or else
// the first visible one.
std::vector<TablePart> workbook_tables(const ByteSource& zip, std::span<const ZipMember> members,
                                       const FileOptions& options, const Notify& notify);

}  // namespace hccc::inline files
