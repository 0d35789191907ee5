// Dates, times and durations as people write them. The machine's locale and time zone play no part.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "files/values/time_zones.hpp"

namespace hccc {
inline namespace files {

inline constexpr std::int64_t kMicrosPerSecond = 1'000'000;
inline constexpr std::int64_t kMicrosPerDay = 86'400 * kMicrosPerSecond;
// In seconds since 1970. The times that are read have a year of at most four digits.
inline constexpr std::int64_t kStartOfYear1 = -62'135'596'800;
inline constexpr std::int64_t kStartOfYear10000 = 253'402'300'800;

enum class DateOrder { kDayFirst, kMonthFirst, kYearFirst };

struct Moment {
  // Since 1970, and in UTC if it has a zone.
  std::int64_t micros = 0;
  bool has_time = false;
  bool has_zone = false;
  // Whether another DateOrder could give another result.
  bool depends_on_order = false;
};

// Takes numeric dates and English month names, with an optional weekday, time and zone. Years of
// two digits lie in 1970 to 2069. `home` only tells what an abbreviation such as CST means.
// 03.04.2026 and 26-Mar-30 have the day first, unless the user has given the order.
std::optional<Moment> read_moment(std::string_view text, DateOrder order,
                                  const std::optional<TimeZone>& home = {},
                                  bool order_is_given = false);
// With the day first if that fits, and else with the month first.
std::optional<Moment> read_any_moment(std::string_view text,
                                      const std::optional<TimeZone>& home = {});
// "9:30", "09:30:15.5 PM" or "093015", in microseconds.
std::optional<std::int64_t> read_time_of_day(std::string_view text);
// As PostgreSQL writes it in JSON, in a session whose time zone is UTC.
void write_moment(const Moment& moment, std::string& text);

// 1 for "Jan" or "january", and 0 if it is no month.
unsigned month_number(std::string_view word);
// "7 days", "1h 30min" or "01:30:00", in microseconds. A month is 30 days and a year 12 months.
std::optional<std::int64_t> read_duration(std::string_view text);

}  // namespace files
}  // namespace hccc
