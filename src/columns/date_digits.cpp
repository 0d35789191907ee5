#include "columns/date_digits.hpp"

#include <chrono>

#include "columns/column_words.hpp"

namespace hccc {

std::optional<DateDigits> read_date_digits(std::int64_t number) {
  const bool has_time = number >= 10'000'000'000'000;
  const std::int64_t date = has_time ? number / 1'000'000 : number;
  const std::int64_t clock = has_time ? number % 1'000'000 : 0;
  if (date < 10'000'000 || date > 99'999'999) return std::nullopt;
  const std::chrono::year_month_day day{std::chrono::year(static_cast<int>(date / 10'000)),
                                        std::chrono::month(static_cast<unsigned>(date / 100 % 100)),
                                        std::chrono::day(static_cast<unsigned>(date % 100))};
  const std::int64_t minutes = clock / 100 % 100;
  const std::int64_t seconds = clock % 100;
  // A day may end at 24:00, and a minute may have a leap second.
  if (!day.ok() || clock > 240'000 || minutes > 59 || seconds > 60) return std::nullopt;
  const std::int64_t days = std::chrono::sys_days(day).time_since_epoch().count();
  return DateDigits{((days * 24 + clock / 10'000) * 60 + minutes) * 60 + seconds, has_time};
}

std::optional<DateDigits> likely_date_digits(std::int64_t number) {
  const std::optional<DateDigits> date = read_date_digits(number);
  if (!date) return std::nullopt;
  const std::int64_t year = number / (date->has_time ? 10'000'000'000 : 10'000);
  return year >= 1900 && year < 2200 ? date : std::nullopt;
}

bool may_hold_date_digits(const std::string& column) {
  const ColumnWords words({&column, 1});
  return words.has_any(0, "date day time timestamp") ||
         !words.has_any(0, "block blockno blocknumber height slot seq sequence number no");
}

}  // namespace hccc
