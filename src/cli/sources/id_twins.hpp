// Ids that are likely one account, but are spelt differently: in letter case, in padding, or in
// leading zeros.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "graph/id_tables.hpp"

namespace hccc::cli {

void drop_padding(std::string_view text, std::string& bare);
void drop_leading_zeros(std::string_view text, std::string& bare);

// Not so 0 itself, or 0x1f.
inline bool has_leading_zero(std::string_view text) {
  return text.size() > 1 && text[0] == '0' && text[1] != 'x';
}

using Respelling = std::function<void(std::string_view id, std::string& respelt)>;

// Two of the ids that are equal once they are respelt.
std::optional<std::pair<std::string, std::string>> find_twins(const IdSpace& ids,
                                                              const Respelling& respell,
                                                              Context& context);

}  // namespace hccc::cli
