#include "files/values/time_columns.hpp"

#include <algorithm>
#include <cmath>

#include "base/names.hpp"
#include "columns/date_digits.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::string_view kUnitNames[] = {"nanoseconds", "microseconds", "milliseconds",
                                           "seconds",     "minutes",      "hours",
                                           "days",        "yyyymmdd"};
constexpr long double kUnitMicros[] = {1e-3L, 1, 1e3L, 1e6L, 6e7L, 36e8L};
constexpr long double kSerialOf1970 = 25'569;
constexpr long double kEarliestMicros = kStartOfYear1 * kMicrosPerSecond;
constexpr long double kLatestMicros = (kStartOfYear10000 - 1) * kMicrosPerSecond;

struct UnitRange {
  long double least;
  long double most;
  TimeUnit unit;
};

// Epoch times from 1980 to 2286, serial dates from 1954 to 2119, and digits from 1900 to 2199.
constexpr UnitRange kUnitRanges[] = {{2e4L, 8e4L, TimeUnit::kDays},
                                     {1.9e7L, 2.2e7L, TimeUnit::kDigits},
                                     {3.15e8L, 1e10L, TimeUnit::kSeconds},
                                     {3.15e11L, 1e13L, TimeUnit::kMilliseconds},
                                     {1.9e13L, 2.2e13L, TimeUnit::kDigits},
                                     {3.15e14L, 1e16L, TimeUnit::kMicroseconds},
                                     {3.15e17L, 1e19L, TimeUnit::kNanoseconds}};

std::optional<Moment> moment_of_digits(long double count) {
  if (!(count >= 1e7L && count < 1e14L) || count != std::floor(count)) return std::nullopt;
  const std::optional<DateDigits> date = read_date_digits(static_cast<std::int64_t>(count));
  if (!date) return std::nullopt;
  return Moment{date->seconds * kMicrosPerSecond, true, false};
}

// Where the time of day starts in a date and time. 0 if there is none.
std::size_t clock_start(std::string_view text) {
  const std::size_t colon = text.find(':');
  return colon == std::string_view::npos ? 0 : text.find_last_of(" T", colon) + 1;
}

}  // namespace

std::span<const std::string_view> time_unit_names() {
  return kUnitNames;
}

std::optional<TimeUnit> read_time_unit(std::string_view name) {
  constexpr std::string_view kShort[] = {"ns", "us", "ms", "s", "min", "h", "serial", "digits"};
  const std::string lower = lower_case(name);
  for (std::size_t i = 0; i < std::size(kUnitNames); ++i) {
    if (lower == kUnitNames[i] || lower + "s" == kUnitNames[i] || lower == kShort[i])
      return static_cast<TimeUnit>(i);
  }
  return std::nullopt;
}

std::string describe_time_unit(TimeUnit unit) {
  if (unit == TimeUnit::kDays) return "days, as in a spreadsheet's serial dates";
  if (unit == TimeUnit::kDigits) return "the digits of dates, yyyymmdd";
  return std::string(kUnitNames[static_cast<std::size_t>(unit)]) + " since 1970";
}

std::optional<TimeUnit> detect_time_unit(long double least, long double most) {
  for (const UnitRange& range : kUnitRanges) {
    if (least >= range.least && most < range.most) return range.unit;
  }
  return std::nullopt;
}

std::optional<Moment> moment_in_unit(long double count, TimeUnit unit) {
  if (unit == TimeUnit::kDigits) return moment_of_digits(count);
  const bool is_serial = unit == TimeUnit::kDays;
  const long double micros = is_serial ? std::round((count - kSerialOf1970) * 864e5L) * 1000
                                       : count * kUnitMicros[static_cast<std::size_t>(unit)];
  if (!(micros >= kEarliestMicros && micros <= kLatestMicros)) return std::nullopt;
  return Moment{std::llround(micros), true, !is_serial};
}

void join_date_and_clock(std::string_view date, std::string_view clock, std::string& joined) {
  date = trimmed(date);
  clock = trimmed(clock);
  const auto is_clock = [](std::string_view text) {
    return text.find(':') != std::string_view::npos && clock_start(text) == 0;
  };
  if (is_clock(date) && !is_clock(clock)) std::swap(date, clock);
  // Exports give a date the time 00:00, and a time the first day that their program knows.
  if (const std::size_t at = clock_start(date); at > 0 && read_time_of_day(date.substr(at)) == 0) {
    date = trimmed(date.substr(0, at - 1));
  }
  for (const char* first_day : {"1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01"}) {
    if (clock.starts_with(first_day)) clock.remove_prefix(clock_start(clock));
  }
  joined.assign(date).push_back(std::ranges::all_of(date, is_digit) ? 'T' : ' ');
  // 093000 has lost its zero on the way through a number.
  if (clock.size() == 5 && std::ranges::all_of(clock, is_digit)) joined.push_back('0');
  joined.append(clock);
}

}  // namespace files
}  // namespace hccc
