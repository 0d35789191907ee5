#include "files/values/time_pattern.hpp"

#include <algorithm>

#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

// cctz's own %Y takes any number of digits, and its %z no colon.
std::string cctz_field(char letter) {
  constexpr std::pair<char, const char*> kOwnFields[] = {
      {'Y', "%E4Y"}, {'F', "%E4Y-%m-%d"}, {'T', "%H:%M:%S"}, {'f', "%E*f"}, {'z', "%Ez"}};
  for (const auto& [own, field] : kOwnFields) {
    if (own == letter) return field;
  }
  return {'%', letter};
}

// Whether they give each unit at most once, and leave none out between two others.
bool are_consistent(std::string_view fields) {
  const auto count = [&](std::string_view letters) {
    return std::ranges::count_if(fields,
                                 [&](char c) { return letters.find(c) != std::string_view::npos; });
  };
  std::string units;
  for (const char* letters : {"YyF", "mbBF", "deF", "HIT", "MT", "ST", "f"}) {
    if (count(letters) > 1) return false;
    units += count(letters) > 0 ? 'x' : ' ';
  }
  return !trimmed(units).empty() && trimmed(units).find(' ') == std::string_view::npos &&
         count("I") == count("p") && count("z") <= 1;
}

// cctz passes over %Z, so this looks for the word that names a zone.
std::optional<std::int64_t> utc_from_named_zone(std::int64_t local, std::string_view text,
                                                const std::optional<TimeZone>& home) {
  while (!(text = trimmed(text)).empty()) {
    const std::string_view word = take_while(text, [](char c) { return c != ' '; });
    if (const auto utc = utc_from_stated_zone(local, word, home)) return utc;
  }
  return std::nullopt;
}

}  // namespace

std::optional<TimePattern> TimePattern::of(std::string_view pattern) {
  TimePattern result;
  std::string fields;
  while (!pattern.empty()) {
    if (take(pattern, "%%")) {
      result.format_ += "%%";
      continue;
    }
    const bool is_field = take(pattern, "%");
    if (is_field && pattern.find_first_of(kFields) != 0) return std::nullopt;
    if (is_field) fields += pattern[0];
    result.format_ += is_field ? cctz_field(pattern[0]) : std::string(1, pattern[0]);
    pattern.remove_prefix(1);
  }
  if (!are_consistent(fields)) return std::nullopt;
  result.has_time_ = fields.find_first_of("HIMSTzZ") != std::string::npos;
  result.has_offset_ = fields.find('z') != std::string::npos;
  result.has_zone_name_ = !result.has_offset_ && fields.find('Z') != std::string::npos;
  return result;
}

std::optional<Moment> TimePattern::read(std::string_view text,
                                        const std::optional<TimeZone>& home) const {
  cctz::time_point<std::chrono::microseconds> point;
  if (!cctz::parse(format_, std::string(text), cctz::utc_time_zone(), &point)) return std::nullopt;
  std::optional<std::int64_t> micros = point.time_since_epoch().count();
  if (has_zone_name_) micros = utc_from_named_zone(*micros, text, home);
  if (!micros || *micros < kStartOfYear1 * kMicrosPerSecond) return std::nullopt;
  return Moment{*micros, has_time_, has_offset_ || has_zone_name_};
}

}  // namespace files
}  // namespace hccc
