// How statements write which way the money went.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hccc {

// As the own account sees it.
enum class Way { kOut, kIn };

// Of a flag such as D, CRDT or incoming.
std::optional<Way> way_of_flag(std::string_view value);
// Of a number in any spelling, such as -12, (1,200.50) or 12-. Unset for zero.
std::optional<Way> way_of_sign(std::string_view number);
// Of true, t, yes, 0 and the like.
std::optional<bool> truth_of(std::string_view value);

// An amount with its way after it, as in "1,50,000.00 Dr".
struct MarkedAmount {
  // In the plain spelling.
  std::string size;
  Way way;
};
std::optional<MarkedAmount> read_marked_amount(std::string_view value);

}  // namespace hccc
