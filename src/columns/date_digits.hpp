// Dates that are kept as numbers, such as 20260331 or 20260331093000.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace hccc {

struct DateDigits {
  // Since 1970.
  std::int64_t seconds = 0;
  bool has_time = false;
};

// Unset unless the number has 8 or 14 digits, which spell a day of the calendar and a time of it.
std::optional<DateDigits> read_date_digits(std::int64_t number);
// The same for the years 1900 to 2199, in which alone such a number passes for a date unasked.
std::optional<DateDigits> likely_date_digits(std::int64_t number);
// False for a name such as block_number, whose values may spell dates by chance.
bool may_hold_date_digits(const std::string& column);

}  // namespace hccc
