// Tables that are framed by bars and lines of dashes, as SAP, psql, MySQL and Markdown write them:
//
//   +------+----+
//   | from | to |
//   +------+----+
//
// The frame is no part of the table, and quotes mean nothing inside it.
#pragma once

#include "files/records/table_part.hpp"

namespace hccc {
inline namespace files {

// Unset if the text is no such table. `start` is its beginning.
std::optional<TablePart> framed_table(const TextSource& text, std::string_view start,
                                      FileOptions options);

// Whether the record repeats a title, as each page of a list does with its own number and time.
bool is_page_title(std::span<const Field> fields, const Layout& layout);

}  // namespace files
}  // namespace hccc
