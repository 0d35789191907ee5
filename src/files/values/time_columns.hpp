// Times that are not one date and time in one field: numbers in a unit, and a date with its time
// of day in another column.
#pragma once

#include <span>

#include "files/values/dates.hpp"

namespace hccc {
inline namespace files {

// Days are those of spreadsheets, from the end of 1899. kDigits is 20260331 or 20260331093000. The
// others count from 1970, in UTC.
enum class TimeUnit {
  kNanoseconds,
  kMicroseconds,
  kMilliseconds,
  kSeconds,
  kMinutes,
  kHours,
  kDays,
  kDigits
};

// As --time-unit takes them, in the order of TimeUnit.
std::span<const std::string_view> time_unit_names();
// Also takes the singular, and s, ms, us and ns.
std::optional<TimeUnit> read_time_unit(std::string_view name);
// Such as "seconds since 1970".
std::string describe_time_unit(TimeUnit unit);

// The unit in which both numbers are dates of our time. At most one fits.
std::optional<TimeUnit> detect_time_unit(long double least, long double most);
// Unset outside the years 1 to 9999. Days are rounded to milliseconds, and the rest to
// microseconds.
std::optional<Moment> moment_in_unit(long double count, TimeUnit unit);

// Writes the two as one text for read_moment. They may come in either order.
void join_date_and_clock(std::string_view date, std::string_view clock, std::string& joined);

}  // namespace files
}  // namespace hccc
