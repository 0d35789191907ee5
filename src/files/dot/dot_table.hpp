// A Graphviz file as a table: a row for each edge, with its attributes as further columns.
#pragma once

#include "files/records/table_part.hpp"

namespace hccc {
inline namespace files {

bool starts_like_dot(std::string_view text);
// Holds all rows in memory.
TablePart dot_table(const TextSource& source);

}  // namespace files
}  // namespace hccc
