// Time zones, from the system's tz database. The machine's own zone plays no part.
#pragma once

#include <cctz/time_zone.h>

#include <cstdint>
#include <optional>
#include <string_view>

namespace hccc {
inline namespace files {

// Times are in microseconds since 1970. A local one counts as if its clock showed UTC.
class TimeZone {
 public:
  // A name such as Europe/Berlin in any letter case, or an offset.
  static std::optional<TimeZone> named(std::string_view name);
  // "+01:00", "-0530", "Z" or "UTC".
  static std::optional<TimeZone> of_offset(std::string_view offset);

  // As in PostgreSQL, a time that the clocks skip or show twice is taken as the later moment.
  std::int64_t to_utc(std::int64_t local) const;
  bool shows_twice(std::int64_t local) const;
  // Unset unless the zone goes by this abbreviation, such as CEST, within half a year of that time.
  std::optional<std::int64_t> to_utc_as(std::string_view abbreviation, std::int64_t local) const;

 private:
  explicit TimeZone(cctz::time_zone zone) : zone_(zone) {}
  cctz::time_zone::civil_lookup look_up(std::int64_t local) const;

  cctz::time_zone zone_;
};

// For a time that is followed by `zone`: an offset, a region, or an abbreviation. One that several
// regions use, such as CST, counts only as that of `home`.
std::optional<std::int64_t> utc_from_stated_zone(std::int64_t local, std::string_view zone,
                                                 const std::optional<TimeZone>& home);

}  // namespace files
}  // namespace hccc
