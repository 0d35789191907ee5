#include "files/values/dates.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>

#include "base/names.hpp"
#include "columns/column_words.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::int64_t kMicrosPerMinute = 60 * kMicrosPerSecond;
constexpr std::int64_t kMicrosPerHour = 60 * kMicrosPerMinute;

// The position, from 1, of the name that `word` spells or shortens to three letters or more.
unsigned position_among(std::string_view word, std::initializer_list<std::string_view> names) {
  if (word.size() < 3 || !is_letter(word[0])) return 0;
  const std::string lower = lower_case(word);
  const auto* found = std::ranges::find_if(names, [&](auto n) { return n.starts_with(lower); });
  return found == names.end() ? 0 : found - names.begin() + 1;
}

void skip_weekday(std::string_view& text) {
  std::string_view rest = text;
  if (position_among(take_while(rest, is_letter), {"monday", "tuesday", "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"}) > 0) {
    take(rest, ",");
    text = trimmed(rest);
  }
}

struct DateParts {
  std::string_view year;
  std::string_view month;
  std::string_view day;
};

std::optional<DateParts> take_date(std::string_view& text, DateOrder order, bool order_is_given,
                                   Moment& moment) {
  std::array<std::string_view, 3> parts;
  std::array<std::string_view, 2> gaps;
  for (std::size_t i = 0; i < 3; ++i) {
    parts[i] = take_while(text, is_digit);
    if (i == 0 && parts[0].size() == 8 && text.starts_with('T')) {
      return DateParts{parts[0].substr(0, 4), parts[0].substr(4, 2), parts[0].substr(6)};
    }
    if (parts[i].empty() && i < 2) parts[i] = take_while(text, is_letter);
    if (parts[i].empty()) return std::nullopt;
    if (i == 2) break;
    if (!text.empty() && is_letter(text[0])) {
      for (const char* ending : {"st", "nd", "rd", "th"}) take(text, ending);
    }
    gaps[i] = take_while(
        text, [](char c) { return c == '-' || c == '/' || c == '.' || c == ' ' || c == ','; });
  }
  const auto [first, second, third] = parts;
  if (is_letter(first[0])) return DateParts{third, first, second};
  const bool named = is_letter(second[0]);
  if (!named && (gaps[0] != gaps[1] || gaps[0] == " " || gaps[0] == ",")) return std::nullopt;
  if (first.size() == 4) return DateParts{first, second, third};
  // Few put the month first between dots, but version numbers such as 1.2.10 look alike.
  const bool dotted = gaps[0].starts_with('.');
  if (dotted && third.size() == 2 && first.size() + second.size() < 4) return std::nullopt;
  const bool day_is_first = order_is_given
                                ? named && (order != DateOrder::kYearFirst || third.size() == 4)
                                : named || (dotted && third.size() == 4);
  if (day_is_first) return DateParts{third, second, first};
  moment.depends_on_order = true;
  if (order == DateOrder::kYearFirst) return DateParts{first, second, third};
  if (order == DateOrder::kDayFirst) return DateParts{third, second, first};
  return DateParts{third, first, second};
}

std::optional<std::int64_t> days_since_1970(const DateParts& date) {
  const bool named = is_letter(date.month[0]);
  if ((date.year.size() != 2 && date.year.size() != 4) || date.day.size() > 2 ||
      !is_digit(date.day[0]) || (!named && date.month.size() > 2)) {
    return std::nullopt;
  }
  auto year = static_cast<int>(digits_value(date.year));
  if (date.year.size() == 2) year += year < 70 ? 2000 : 1900;
  const std::chrono::year_month_day day{
      std::chrono::year(year),
      std::chrono::month(named ? month_number(date.month) : digits_value(date.month)),
      std::chrono::day(digits_value(date.day))};
  if (!day.ok() || year < 1) return std::nullopt;
  return std::chrono::sys_days(day).time_since_epoch().count();
}

// H:MM, H:MM:SS, H.MM.SS or HHMMSS, with any fraction of a second.
std::optional<std::int64_t> take_clock(std::string_view& text) {
  std::string_view hours = take_while(text, is_digit);
  std::string_view minutes;
  std::string_view seconds = "00";
  if (take(text, ":")) {
    minutes = take_while(text, is_digit);
    if (take(text, ":")) seconds = take_while(text, is_digit);
  } else if (hours.size() == 6) {
    seconds = hours.substr(4);
    minutes = hours.substr(2, 2);
    hours = hours.substr(0, 2);
  } else if (take(text, ".")) {
    minutes = take_while(text, is_digit);
    seconds = take(text, ".") ? take_while(text, is_digit) : "";
  }
  if (hours.empty() || hours.size() > 6 || minutes.size() != 2 || seconds.size() != 2 ||
      digits_value(minutes) > 59 || digits_value(seconds) > 60) {
    return std::nullopt;
  }
  std::int64_t tenths_of_micros = 0;
  if (take(text, ".") || take(text, ",")) {
    const std::string_view fraction = take_while(text, is_digit).substr(0, 7);
    tenths_of_micros = digits_value(fraction);
    for (std::size_t i = fraction.size(); i < 7; ++i) tenths_of_micros *= 10;
  }
  return digits_value(hours) * kMicrosPerHour + digits_value(minutes) * kMicrosPerMinute +
         digits_value(seconds) * kMicrosPerSecond + (tenths_of_micros + 5) / 10;
}

std::optional<std::int64_t> take_time_of_day(std::string_view& text) {
  const std::optional<std::int64_t> clock = take_clock(text);
  if (!clock || *clock > kMicrosPerDay) return std::nullopt;
  if (text.empty()) return clock;
  take(text, "\u202f");
  text = trimmed(text);
  const bool morning = take(text, "AM") || take(text, "am");
  if (!morning && !take(text, "PM") && !take(text, "pm")) return clock;
  if (*clock >= 13 * kMicrosPerHour) return std::nullopt;
  return *clock % (12 * kMicrosPerHour) + (morning ? 0 : 12 * kMicrosPerHour);
}

void append_padded(std::string& text, char before, std::int64_t value, std::size_t width) {
  if (before != 0) text.push_back(before);
  text.append(width, '0');
  for (std::size_t at = text.size(); value > 0; value /= 10) {
    text[--at] = static_cast<char>('0' + value % 10);
  }
}

std::optional<double> unit_micros(std::string unit) {
  constexpr double kDay = kMicrosPerDay;
  constexpr std::pair<std::string_view, double> kUnits[] = {{"us usec microsecond", 1},
                                                            {"ms msec millisecond", 1000},
                                                            {"s sec second", kMicrosPerSecond},
                                                            {"m min minute", kMicrosPerMinute},
                                                            {"h hr hour", kMicrosPerHour},
                                                            {"d day", kDay},
                                                            {"w week", 7 * kDay},
                                                            {"mon month", 30 * kDay},
                                                            {"y yr year", 360 * kDay}};
  if (unit.size() > 2 && unit.ends_with('s')) unit.pop_back();
  for (const auto& [names, micros] : kUnits) {
    if (is_listed(unit, names)) return micros;
  }
  return std::nullopt;
}

}  // namespace

unsigned month_number(std::string_view word) {
  return position_among(word, {"january", "february", "march", "april", "may", "june", "july",
                               "august", "september", "october", "november", "december"});
}

std::optional<Moment> read_moment(std::string_view text, DateOrder order,
                                  const std::optional<TimeZone>& home, bool order_is_given) {
  text = trimmed(text);
  if (text.empty()) return std::nullopt;
  if (is_letter(text[0])) skip_weekday(text);
  Moment moment;
  const std::optional<DateParts> date = take_date(text, order, order_is_given, moment);
  const std::optional<std::int64_t> days = date ? days_since_1970(*date) : std::nullopt;
  if (!days) return std::nullopt;
  moment.micros = *days * kMicrosPerDay;
  if (text.empty()) return moment;

  if (take(text, ":") || take(text, "-")) {
    // As SAS and DB2 write it. Not so an offset, or a serial number after a date.
    if (text.size() < 8 || is_digit(text[2]) || is_digit(text[5])) return std::nullopt;
  } else if (!take(text, "T") && !take(text, " ") && !take(text, ",")) {
    return std::nullopt;
  }
  text = trimmed(text);
  const std::optional<std::int64_t> time = take_time_of_day(text);
  if (!time) return std::nullopt;
  moment.has_time = true;
  moment.micros += *time;
  if (text.empty()) return moment;

  const std::optional<std::int64_t> utc = utc_from_stated_zone(moment.micros, trimmed(text), home);
  if (!utc) return std::nullopt;
  moment.has_zone = true;
  moment.micros = *utc;
  return moment;
}

std::optional<Moment> read_any_moment(std::string_view text, const std::optional<TimeZone>& home) {
  const std::optional<Moment> moment = read_moment(text, DateOrder::kDayFirst, home);
  return moment ? moment : read_moment(text, DateOrder::kMonthFirst, home);
}

std::optional<std::int64_t> read_time_of_day(std::string_view text) {
  // Without a date, 1.10.11 may be anything.
  if (text.substr(0, 3).find('.') != std::string_view::npos) return std::nullopt;
  const std::optional<std::int64_t> time = take_time_of_day(text);
  return text.empty() ? time : std::nullopt;
}

void write_moment(const Moment& moment, std::string& text) {
  const auto days = std::chrono::floor<std::chrono::days>(std::chrono::microseconds(moment.micros));
  const std::chrono::year_month_day date{std::chrono::sys_days(days)};
  const int year = static_cast<int>(date.year());
  text.clear();
  append_padded(text, 0, year, year > 9999 ? 5 : 4);
  append_padded(text, '-', static_cast<unsigned>(date.month()), 2);
  append_padded(text, '-', static_cast<unsigned>(date.day()), 2);
  if (!moment.has_time) return;
  const std::int64_t time = moment.micros - days.count() * kMicrosPerDay;
  append_padded(text, 'T', time / kMicrosPerHour, 2);
  append_padded(text, ':', time / kMicrosPerMinute % 60, 2);
  append_padded(text, ':', time / kMicrosPerSecond % 60, 2);
  if (time % kMicrosPerSecond != 0) {
    append_padded(text, '.', time % kMicrosPerSecond, 6);
    text.erase(text.find_last_not_of('0') + 1);
  }
  if (moment.has_zone) text.append("+00:00");
}

std::optional<std::int64_t> read_duration(std::string_view text) {
  long double total = 0;
  text = trimmed(text);
  if (text.empty()) return std::nullopt;
  for (; !text.empty(); text = trimmed(text)) {
    std::string_view rest = text;
    const std::string_view digits =
        take_while(rest, [](char c) { return is_digit(c) || c == '.'; });
    if (rest.starts_with(':')) {
      const std::optional<std::int64_t> clock = take_clock(text);
      if (!clock) return std::nullopt;
      total += *clock;
      continue;
    }
    double count = 0;
    const char* const end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, count);
    text = trimmed(rest);
    const std::optional<double> unit = unit_micros(lower_case(take_while(text, is_letter)));
    if (error != std::errc() || stop != end || !unit) return std::nullopt;
    total += static_cast<long double>(count) * *unit;
  }
  return total < 9e18L ? std::optional<std::int64_t>(std::llround(total)) : std::nullopt;
}

}  // namespace files
}  // namespace hccc
