// The text format of PostgreSQL's COPY: tabs between fields, backslash escapes, and \N for NULL.
#pragma once

#include "files/table/table_file.hpp"

namespace hccc::cli {

// `line` ends with its line feed. Undoes the escapes in place.
void split_copy_line(std::span<char> line, std::vector<std::string_view>& values);
void append_copy_line(Values values, std::string& block);

}  // namespace hccc::cli
