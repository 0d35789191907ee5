// Finds one column's format from its values. Each way to read the column stays open until a value
// rules it out.
#pragma once

#include <array>
#include <cmath>

#include "files/table/column_types.hpp"

namespace hccc {
inline namespace files {

class ColumnProfile {
 public:
  ColumnProfile(const TableFile& file, const TypedColumn& column);

  // Both throw if the values do not suit the column's role, or allow two readings.
  void add(std::string_view value, FileLine place);
  ColumnFormat finish() const;

 private:
  // A value, for a message.
  struct Example {
    std::string text;
    FileLine place;

    explicit operator bool() const { return static_cast<bool>(place); }
    void keep_first(std::string_view value, FileLine at) {
      if (!place) *this = {std::string(value), at};
    }
  };
  struct Unit {
    std::string_view currency;
    std::string word;
    FileLine first;
  };
  struct NumberRange {
    long double least = HUGE_VALL;
    long double most = -HUGE_VALL;

    void add(long double value) {
      least = std::min(least, value);
      most = std::max(most, value);
    }
  };

  bool is_time() const { return role_ == Role::kTime || role_ == Role::kMoment; }
  void open_readings();
  bool narrow_readings(std::string_view value, FileLine place);
  void try_number(std::string_view value, FileLine place);
  void note_unit(const WrittenNumber& amount, FileLine place);
  void try_moment(std::string_view value, FileLine place);
  void note_moment(const Moment& moment, std::string_view value, FileLine place);
  std::string misfit(const Example& value) const;
  Error bad_value(const Example& value) const;
  Error unknown_form() const;
  std::string amount_unit() const;
  ColumnFormat number_format() const;
  ColumnFormat unit_format() const;
  ColumnFormat moment_format() const;

  const TableFile* file_;
  std::string name_;
  Role role_;
  bool has_clock_;
  bool needs_pattern_;
  std::uint64_t values_ = 0;
  bool is_text_ = false;
  // The first value, if none so far could be read.
  Example unread_;
  bool integers_ = false;
  bool booleans_ = false;
  std::array<bool, 2> decimals_{};
  std::array<NumberRange, 2> ranges_;
  std::string_view currency_;
  std::vector<Unit> units_;
  // The first amount that has none, and is not zero.
  FileLine bare_;
  Example unsure_point_;
  Example unsure_comma_;
  bool patterned_ = false;
  std::array<bool, 3> orders_{};
  // The first value on which an order and the next one disagree.
  std::array<Example, 3> unsure_order_;
  bool has_time_ = false;
  Example zoned_;
  Example unzoned_;
  Example shown_twice_;
};

}  // namespace files
}  // namespace hccc
