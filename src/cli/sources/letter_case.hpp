// Ids that differ only in letter case, as checksummed hex addresses do from plain ones.
#pragma once

#include <optional>
#include <utility>

#include "graph/id_tables.hpp"

namespace hccc::cli {

// To lower case, in all alphabets. `text` is valid UTF-8.
void fold_case(std::string_view text, std::string& folded);

// Two of the ids that fold to the same text.
std::optional<std::pair<std::string, std::string>> find_case_twins(const IdSpace& ids,
                                                                   Context& context);

}  // namespace hccc::cli
