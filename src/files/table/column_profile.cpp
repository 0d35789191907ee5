#include "files/table/column_profile.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/names.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

constexpr std::array<char, 2> kDecimals = {'.', ','};
// After this many values that cannot be read, the fault is not in single rows.
constexpr std::uint64_t kMostUnreadValues = 1000;
constexpr std::size_t kMostNamedUnits = 10;
constexpr const char* kMendValue =
    "Mend it, or remove its row. If it means that the value is missing, pass it to --null.";

bool any_open(std::span<const bool> readings) {
  return std::ranges::count(readings, true) > 0;
}

// Whether it is a time but for a last word such as CST.
bool ends_in_unknown_zone(std::string_view value) {
  const std::size_t space = value.rfind(' ');
  if (space == std::string_view::npos || !std::ranges::all_of(value.substr(space + 1), is_letter)) {
    return false;
  }
  const std::optional<Moment> moment = read_any_moment(value.substr(0, space));
  return moment && moment->has_time && !moment->has_zone;
}

}  // namespace

ColumnProfile::ColumnProfile(const TableFile& file, const TypedColumn& column)
    : file_(&file),
      name_(shown(file.names()[column.position])),
      role_(column.role),
      has_clock_(column.clock.has_value()),
      needs_pattern_(column.format.pattern != nullptr) {
  open_readings();
}

void ColumnProfile::open_readings() {
  const FileOptions& options = file_->options();
  patterned_ = is_time() && options.time_pattern;
  if (needs_pattern_) return;
  for (std::size_t i = 0; i < decimals_.size(); ++i) {
    decimals_[i] = role_ != Role::kId && options.decimal.value_or(kDecimals[i]) == kDecimals[i];
  }
  for (std::size_t i = 0; i < orders_.size(); ++i) {
    const auto order = static_cast<DateOrder>(i);
    orders_[i] = (role_ == Role::kAny || is_time()) && options.date_order.value_or(order) == order;
  }
  integers_ = true;
  booleans_ = role_ == Role::kAny;
}

// False if none is left.
bool ColumnProfile::narrow_readings(std::string_view value, FileLine place) {
  const FileOptions& options = file_->options();
  if (patterned_) {
    const std::optional<Moment> moment = options.time_pattern->read(value, options.time_zone);
    patterned_ = moment.has_value();
    if (moment) note_moment(*moment, value, place);
  }
  if (const std::optional<std::int64_t> integer = plain_integer(value)) {
    if (role_ == Role::kMoment) {
      for (NumberRange& range : ranges_) range.add(*integer);
    }
    if (role_ == Role::kNumber && !bare_ && integer != 0) bare_ = place;
    orders_ = {};
    booleans_ = false;
  } else {
    integers_ = false;
    if (any_open(decimals_)) try_number(value, place);
    if (any_open(orders_)) try_moment(value, place);
    booleans_ = booleans_ && (value == "t" || value == "f" || lower_case(value) == "true" ||
                              lower_case(value) == "false");
  }
  return integers_ || patterned_ || any_open(decimals_) || any_open(orders_) || booleans_;
}

void ColumnProfile::add(std::string_view value, FileLine place) {
  if (is_text_) return;
  ++values_;
  if (narrow_readings(value, place)) {
    if (unread_) throw bad_value(unread_);
    return;
  }
  const Example example{std::string(value), place};
  if (role_ == Role::kNumber || is_time()) {
    if (values_ > 1 && !unread_) throw bad_value(example);
    // The values that follow tell a bad row from a form that is not known.
    unread_.keep_first(value, place);
    if (values_ == kMostUnreadValues) throw unknown_form();
    return open_readings();
  }
  is_text_ = true;
  const bool is_code = std::ranges::all_of(value, is_digit);
  if (role_ == Role::kAny && values_ > 1 && !is_code) {
    file_->notice(place,
                  {notice_kind::kSuspectValue,
                   "column " + name_ +
                       " is text, since a value is not a number or a date like those above it",
                   kMendValue, shown(value)});
  }
}

ColumnFormat ColumnProfile::finish() const {
  if (unread_) throw unknown_form();
  if (is_text_ || (values_ == 0 && role_ == Role::kAny)) return {};
  if (values_ == 0 && is_time()) return {ValueType::kTimestamp};
  if (patterned_) return moment_format();
  if (role_ == Role::kMoment && (integers_ || any_open(decimals_))) return unit_format();
  if (integers_) return {ValueType::kInteger};
  if (any_open(decimals_)) return number_format();
  return booleans_ ? ColumnFormat{ValueType::kBoolean} : moment_format();
}

void ColumnProfile::try_number(std::string_view value, FileLine place) {
  const bool is_amount = role_ == Role::kNumber;
  const auto reading = [&](std::size_t i) -> std::optional<WrittenNumber> {
    if (!decimals_[i]) return std::nullopt;
    std::optional<WrittenNumber> number =
        (is_amount ? read_amount : read_number)(value, kDecimals[i]);
    decimals_[i] = number && (role_ != Role::kAny || !number->like_a_code);
    if (!number) return number;
    if (role_ == Role::kMoment) ranges_[i].add(std::strtold(number->plain().c_str(), nullptr));
    if (is_amount) {
      note_unit(*number, place);
    } else if (!number->currency.empty()) {
      // Amounts in two currencies would pass for one.
      if (currency_.empty()) currency_ = number->currency;
      if (number->currency != currency_) decimals_[i] = false;
    }
    return number;
  };
  const std::optional<WrittenNumber> by_point = reading(0);
  const std::optional<WrittenNumber> by_comma = reading(1);
  if (by_point && by_comma && decimals_[0] && decimals_[1] &&
      by_point->plain() != by_comma->plain()) {
    (value.find(',') != std::string_view::npos ? unsure_comma_ : unsure_point_)
        .keep_first(value, place);
  }
}

void ColumnProfile::note_unit(const WrittenNumber& amount, FileLine place) {
  if (amount.currency.empty() && amount.unit.empty()) {
    if (!bare_ && !amount.is_zero()) bare_ = place;
    return;
  }
  const auto is_same = [&](const Unit& unit) {
    return unit.currency == amount.currency && unit.word == amount.unit;
  };
  if (units_.size() > kMostNamedUnits || std::ranges::any_of(units_, is_same)) return;
  units_.push_back({amount.currency, std::string(amount.unit), place});
}

void ColumnProfile::try_moment(std::string_view value, FileLine place) {
  const FileOptions& options = file_->options();
  std::array<std::optional<Moment>, 3> readings;
  std::optional<Moment> last;
  for (std::size_t i = 0; i < orders_.size(); ++i) {
    if (!orders_[i]) continue;
    readings[i] = last && !last->depends_on_order
                      ? last
                      : read_moment(value, static_cast<DateOrder>(i), options.time_zone,
                                    options.date_order.has_value());
    orders_[i] = readings[i].has_value();
    if (orders_[i]) last = readings[i];
  }
  if (!last) return;
  note_moment(*last, value, place);
  for (std::size_t i = 0; i < orders_.size(); ++i) {
    const std::optional<Moment>& one = readings[i];
    const std::optional<Moment>& other = readings[(i + 1) % 3];
    if (one && other && one->micros != other->micros) unsure_order_[i].keep_first(value, place);
  }
}

void ColumnProfile::note_moment(const Moment& moment, std::string_view value, FileLine place) {
  has_time_ = has_time_ || moment.has_time;
  (moment.has_zone ? zoned_ : unzoned_).keep_first(value, place);
  const std::optional<TimeZone>& zone = file_->options().time_zone;
  if (zone && moment.has_time && !moment.has_zone && zone->shows_twice(moment.micros)) {
    shown_twice_.keep_first(value, place);
  }
}

std::string ColumnProfile::misfit(const Example& value) const {
  const std::string subject = shown(value.text) + " in column " + name_;
  if (needs_pattern_) return subject + " does not match --time-format";
  return subject + (role_ == Role::kNumber ? " is not a number" : " is not a number or a date") +
         (unread_ ? "" : " like those above it");
}

Error ColumnProfile::bad_value(const Example& value) const {
  if (is_time() && !needs_pattern_ && ends_in_unknown_zone(value.text)) {
    return file_->fault(value.place,
                        "cannot tell the time zone of " + shown(value.text) + " in column " + name_,
                        "Name the region that uses this abbreviation, as in --time-zone "
                        "America/Chicago, or pass --time-format.");
  }
  return file_->fault(value.place, misfit(value), kMendValue);
}

Error ColumnProfile::unknown_form() const {
  const auto fault = [&](const char* hint) {
    return file_->fault(unread_.place, misfit(unread_), hint);
  };
  if (role_ == Role::kNumber) {
    return fault(
        "Check that this column holds the numbers, and --decimal if you gave it. If the value "
        "means that there is none, pass it to --null.");
  }
  if (needs_pattern_) {
    return fault(
        "Check --time-format against this value. For a zone such as CST, also pass --time-zone.");
  }
  if (ends_in_unknown_zone(unread_.text)) return bad_value(unread_);
  if (!has_clock_ && read_time_of_day(unread_.text)) {
    return fault("For dates in one column and times of day in another, pass --time for each.");
  }
  return fault("Say how the times are written, as in --time-format '%d.%m.%Y %Hh%M'.");
}

// Throws if there are several, since the amounts could not be compared. Empty for a currency sign.
std::string ColumnProfile::amount_unit() const {
  if (units_.empty()) return "";
  const Unit& first = units_[0];
  if (units_.size() == 1 && first.word.empty()) return "";
  if (units_.size() == 1 && !bare_) {
    file_->notice(
        {}, {notice_kind::kFormOfFile,
             "read the numbers in column " + name_ + " without their unit", "", shown(first.word)});
    return first.word;
  }
  std::string list =
      joined(std::span(units_).first(std::min(units_.size(), kMostNamedUnits)), ", ",
             [](const Unit& unit) { return shown(std::string(unit.currency) + unit.word); });
  if (units_.size() > kMostNamedUnits) list += " and others";
  if (units_.size() == 1) list += " and none";
  throw file_->fault(
      units_.size() > 1 ? units_[1].first : bare_,
      "the numbers in column " + name_ + " have several units: " + list,
      "Convert them to one, or move the unit to a column of its own and pass that to --currency.");
}

ColumnFormat ColumnProfile::number_format() const {
  ColumnFormat format{ValueType::kNumber, decimals_[0] ? '.' : ','};
  format.amount_unit = amount_unit();
  // Where the decimal mark is a comma, spreadsheets separate fields with semicolons or tabs.
  const bool point_is_unsure = std::ranges::any_of(file_->parts(), [](const TablePart& part) {
    return part.layout.delimiter == ';' || part.layout.delimiter == '\t';
  });
  const Example& unsure = unsure_comma_ || !point_is_unsure ? unsure_comma_ : unsure_point_;
  if (decimals_[0] && decimals_[1] && unsure) {
    throw file_->fault(
        unsure.place,
        "cannot tell whether " + shown(unsure.text) + " in column " + name_ +
            " has decimals or groups of thousands",
        "Pass --decimal point if the file writes 0.5, or --decimal comma if it writes 0,5.");
  }
  return format;
}

ColumnFormat ColumnProfile::unit_format() const {
  ColumnFormat format = integers_ ? ColumnFormat() : number_format();
  const NumberRange range = ranges_[format.decimal == '.' ? 0 : 1];
  const std::optional<TimeUnit> given = file_->options().time_unit;
  format.unit = given ? given : detect_time_unit(range.least, range.most);
  const auto first = format.unit ? moment_in_unit(range.least, *format.unit) : std::nullopt;
  const auto last = format.unit ? moment_in_unit(range.most, *format.unit) : std::nullopt;
  const std::string units = "pass --time-unit with one of: " + joined(time_unit_names()) + ".";
  if (!first || !last) {
    throw Error(
        sqlstate::kInvalidParameter,
        given ? "the numbers in column " + name_ + " are no dates as " + describe_time_unit(*given)
              : "cannot tell the unit of the numbers in column " + name_,
        "Give --window as a number in the column's own unit, or " + units);
  }
  if (!given) {
    std::string from;
    std::string to;
    write_moment({first->micros}, from);
    write_moment({last->micros}, to);
    file_->notice(
        {}, {notice_kind::kFormOfFile,
             "took the numbers in column " + name_ + " for " + describe_time_unit(*format.unit),
             "If that is wrong, " + units, "from " + from + " to " + to});
  }
  format.zone = file_->options().time_zone;
  format.type = first->has_zone || format.zone ? ValueType::kTimestampTz : ValueType::kTimestamp;
  return format;
}

ColumnFormat ColumnProfile::moment_format() const {
  for (std::size_t i = 0; i < orders_.size() && !patterned_; ++i) {
    if (!orders_[i] || !orders_[(i + 1) % 3] || !unsure_order_[i]) continue;
    throw file_->fault(
        unsure_order_[i].place,
        "cannot tell the day from the " + std::string(i == 0 ? "month" : "year") + " in " +
            shown(unsure_order_[i].text) + " in column " + name_,
        "Pass --date-order dmy if the day comes first, mdy for the month or ymd for the year.");
  }
  const FileOptions& options = file_->options();
  if (zoned_ && unzoned_ && !options.time_zone) {
    throw file_->fault(
        unzoned_.place,
        shown(unzoned_.text) + " in column " + name_ + " has no time zone, but " +
            shown(zoned_.text) + " on " + file_->line_name(zoned_.place) + " has",
        "Say which it is in, as in --time-zone Europe/Berlin or --utc-offset +01:00.");
  }
  if (shown_twice_) {
    file_->notice(
        shown_twice_.place,
        {notice_kind::kSuspectValue,
         "a time in column " + name_ +
             " lies in an hour that the clocks show twice, and was taken for the later one",
         "Export the times with their offset to tell the two apart.", shown(shown_twice_.text)});
  }
  ColumnFormat format{!has_time_                    ? ValueType::kDate
                      : zoned_ || options.time_zone ? ValueType::kTimestampTz
                                                    : ValueType::kTimestamp};
  format.zone = options.time_zone;
  if (patterned_) {
    format.pattern = &*options.time_pattern;
  } else {
    format.order = static_cast<DateOrder>(std::ranges::find(orders_, true) - orders_.begin());
    format.order_is_known = std::ranges::count(orders_, true) == 1;
  }
  return format;
}

}  // namespace files
}  // namespace hccc
