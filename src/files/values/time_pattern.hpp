// Times in a form that the user spells out as for strptime, such as "%d.%m.%Y %Hh%M".
#pragma once

#include "files/values/dates.hpp"

namespace hccc {
inline namespace files {

class TimePattern {
 public:
  // The letters that may follow a percent sign.
  static constexpr std::string_view kFields = "YymdebBaAHIMSfpzZFT";

  // Unset if it has no field, one that is not among kFields, or fields that contradict each other.
  static std::optional<TimePattern> of(std::string_view pattern);

  // `home` is as for read_moment.
  std::optional<Moment> read(std::string_view text, const std::optional<TimeZone>& home) const;

 private:
  TimePattern() = default;

  // In the terms of cctz.
  std::string format_;
  bool has_time_ = false;
  bool has_offset_ = false;
  bool has_zone_name_ = false;
};

}  // namespace files
}  // namespace hccc
