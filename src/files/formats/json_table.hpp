// JSON Lines, or an array of objects, as a table. Each key is a column, and the keys of an inner
// object give columns such as from.id. One object at a time is in memory. Numbers keep their
// digits.
#pragma once

#include "files/formats/table_part.hpp"

namespace hccc::inline files {

bool starts_like_json(std::string_view text);
// Reads the whole input once, since any object may bring a new key.
TablePart json_table(const TextSource& source, const FileOptions& options);

}  // namespace hccc::inline files
