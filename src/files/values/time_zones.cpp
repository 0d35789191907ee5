#include "files/values/time_zones.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>

#include "base/names.hpp"
#include "files/text.hpp"
#include "files/values/dates.hpp"

namespace hccc {
inline namespace files {
namespace {

// A region that uses each. Not those that are common in several, such as CST and IST.
constexpr std::pair<std::string_view, const char*> kRegions[] = {
    {"WET", "Atlantic/Canary"},      {"WEST", "Atlantic/Canary"},    {"BST", "Europe/London"},
    {"CET", "Europe/Rome"},          {"CEST", "Europe/Rome"},        {"EET", "Europe/Athens"},
    {"EEST", "Europe/Athens"},       {"MSK", "Europe/Moscow"},       {"WAT", "Africa/Lagos"},
    {"SAST", "Africa/Johannesburg"}, {"EAT", "Africa/Nairobi"},      {"HKT", "Asia/Hong_Kong"},
    {"JST", "Asia/Tokyo"},           {"KST", "Asia/Seoul"},          {"AWST", "Australia/Perth"},
    {"AEST", "Australia/Sydney"},    {"AEDT", "Australia/Sydney"},   {"NZST", "Pacific/Auckland"},
    {"NZDT", "Pacific/Auckland"},    {"EST", "America/New_York"},    {"EDT", "America/New_York"},
    {"CDT", "America/Chicago"},      {"MST", "America/Denver"},      {"MDT", "America/Denver"},
    {"PST", "America/Los_Angeles"},  {"PDT", "America/Los_Angeles"}, {"HST", "Pacific/Honolulu"}};

std::optional<cctz::seconds> read_offset(std::string_view text) {
  if ((take(text, "Z") || take(text, "UTC") || take(text, "GMT")) && text.empty()) {
    return cctz::seconds(0);
  }
  const bool west = take(text, "-");
  if (!west && !take(text, "+")) return std::nullopt;
  std::string_view hours = take_while(text, is_digit);
  std::string_view minutes = take(text, ":") ? take_while(text, is_digit) : "00";
  if (hours.size() == 4) {
    minutes = hours.substr(2);
    hours = hours.substr(0, 2);
  }
  if (!text.empty() || hours.empty() || hours.size() > 2 || minutes.size() != 2 ||
      digits_value(hours) > 15 || digits_value(minutes) > 59) {
    return std::nullopt;
  }
  return cctz::seconds((west ? -60 : 60) * (digits_value(hours) * 60 + digits_value(minutes)));
}

// By their lower case. Only these are loaded, since cctz would take any path for a name.
std::map<std::string, std::string> list_zone_names() {
  namespace fs = std::filesystem;
  const char* given = std::getenv("TZDIR");
  const fs::path folder = given != nullptr && *given != 0 ? given : "/usr/share/zoneinfo";
  std::map<std::string, std::string> names;
  std::error_code failure;
  for (fs::recursive_directory_iterator entry(folder, failure), end; entry != end && !failure;
       entry.increment(failure)) {
    const std::string name = entry->path().lexically_relative(folder);
    // Names in lower case are no regions, but localtime, tables, and copies with leap seconds.
    if (name[0] >= 'A' && name[0] <= 'Z' && !entry->is_directory(failure)) {
      names[lower_case(name)] = name;
    }
  }
  return names;
}

cctz::seconds whole_seconds(std::int64_t micros) {
  return std::chrono::floor<cctz::seconds>(std::chrono::microseconds(micros));
}

// With the fraction of a second that `local` has.
std::int64_t with_fraction(cctz::time_point<cctz::seconds> utc, std::int64_t local) {
  return local + (utc.time_since_epoch() - whole_seconds(local)).count() * kMicrosPerSecond;
}

}  // namespace

std::optional<TimeZone> TimeZone::of_offset(std::string_view offset) {
  const std::optional<cctz::seconds> seconds = read_offset(offset);
  return seconds ? std::optional(TimeZone(cctz::fixed_time_zone(*seconds))) : std::nullopt;
}

std::optional<TimeZone> TimeZone::named(std::string_view name) {
  if (const std::optional<TimeZone> fixed = of_offset(name)) return fixed;
  static const std::map<std::string, std::string> names = list_zone_names();
  const auto found = names.find(lower_case(name));
  cctz::time_zone zone;
  if (found == names.end() || !cctz::load_time_zone(found->second, &zone)) return std::nullopt;
  return TimeZone(zone);
}

cctz::time_zone::civil_lookup TimeZone::look_up(std::int64_t local) const {
  return zone_.lookup(cctz::civil_second() + whole_seconds(local).count());
}

std::int64_t TimeZone::to_utc(std::int64_t local) const {
  const cctz::time_zone::civil_lookup found = look_up(local);
  return with_fraction(std::max(found.pre, found.post), local);
}

bool TimeZone::shows_twice(std::int64_t local) const {
  return look_up(local).kind == cctz::time_zone::civil_lookup::REPEATED;
}

std::optional<std::int64_t> TimeZone::to_utc_as(std::string_view abbreviation,
                                                std::int64_t local) const {
  // Some programs write EST all year.
  for (const std::int64_t days : {0, -90, 90, -180, 180}) {
    const cctz::time_zone::civil_lookup found = look_up(local + days * kMicrosPerDay);
    for (const auto utc : {found.post, found.pre}) {
      const cctz::time_zone::absolute_lookup meaning = zone_.lookup(utc);
      if (meaning.abbr == abbreviation) return local - meaning.offset * kMicrosPerSecond;
    }
  }
  return std::nullopt;
}

std::optional<std::int64_t> utc_from_stated_zone(std::int64_t local, std::string_view zone,
                                                 const std::optional<TimeZone>& home) {
  // A name after an offset adds nothing, as in "+0100 CET" or "+01:00[Europe/Paris]".
  const std::size_t gap = std::min(zone.find_first_of(" ["), zone.size());
  if (const std::optional<cctz::seconds> offset = read_offset(zone.substr(0, gap))) {
    const std::string_view name = zone.substr(gap);
    if (std::ranges::any_of(name, is_digit) || name == " AM" || name == " PM" || name == " BC") {
      return std::nullopt;
    }
    return local - offset->count() * kMicrosPerSecond;
  }
  // The tz database has other names for these.
  if (zone == "MEZ" || zone == "MESZ") zone = zone == "MEZ" ? "CET" : "CEST";
  if (zone == "SGT") zone = "Asia/Singapore";
  if (zone.find('/') != std::string_view::npos) {
    const std::optional<TimeZone> region = TimeZone::named(zone);
    return region ? std::optional(region->to_utc(local)) : std::nullopt;
  }
  if (const auto utc = home ? home->to_utc_as(zone, local) : std::nullopt) return utc;
  const auto* known =
      std::ranges::find(kRegions, zone, [](const auto& entry) { return entry.first; });
  if (known == std::end(kRegions)) return std::nullopt;
  thread_local std::optional<TimeZone> loaded[std::size(kRegions)];
  std::optional<TimeZone>& region = loaded[known - kRegions];
  if (!region) region = TimeZone::named(known->second);
  return region ? region->to_utc_as(zone, local) : std::nullopt;
}

}  // namespace files
}  // namespace hccc
