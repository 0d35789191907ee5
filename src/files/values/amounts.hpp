// Numbers with a unit, such as "EUR 100.00" or "0.5 ETH". Only a column that must hold numbers is
// read so, since "12 Main" looks alike.
#pragma once

#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {

// As read_number, with a unit before or after the number.
std::optional<NumberStyle> read_amount(std::string_view text, char decimal, std::string& plain);

}  // namespace files
}  // namespace hccc
