// JSON objects as the rows of a table. Each key is a column, and the keys of an inner object give
// columns such as from.id. Numbers keep their digits.
#pragma once

#include "files/records/table_part.hpp"

namespace hccc {
inline namespace files {

bool starts_like_json(std::string_view text);
// Reads the whole input once, since any object may bring a new key.
TablePart json_table(const TextSource& source, const FileOptions& options);

}  // namespace files
}  // namespace hccc
