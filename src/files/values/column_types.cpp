#include "files/values/column_types.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include "base/names.hpp"
#include "files/text.hpp"
#include "files/values/numbers.hpp"

namespace hccc::inline files {
namespace {

constexpr std::array<char, 2> kDecimals = {'.', ','};

// A value, for a message.
struct Example {
  std::string text;
  Place place;

  explicit operator bool() const { return static_cast<bool>(place); }
  void keep_first(std::string_view value, Place at) {
    if (!place) *this = {shown(value), at};
  }
};

struct NumberRange {
  long double least = HUGE_VALL;
  long double most = -HUGE_VALL;

  void add(long double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
};

// Each way to read the column stays open until a value rules it out.
class Profile {
 public:
  Profile(const TableFile& file, const TypedColumn& column)
      : file_(&file),
        name_(shown(file.names()[column.position])),
        role_(column.role),
        has_clock_(column.clock.has_value()) {
    const FileOptions& options = file.options();
    for (std::size_t i = 0; i < decimals_.size(); ++i) {
      decimals_[i] = role_ != Role::kId && options.decimal.value_or(kDecimals[i]) == kDecimals[i];
    }
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      const auto order = static_cast<DateOrder>(i);
      orders_[i] =
          (role_ == Role::kAny || is_time()) && options.date_order.value_or(order) == order;
    }
    booleans_ = role_ == Role::kAny;
  }

  void add(std::string_view value, Place place) {
    if (is_text_) return;
    ++values_;
    if (const std::optional<std::int64_t> integer = plain_integer(value)) {
      if (role_ == Role::kMoment) {
        for (NumberRange& range : ranges_) range.add(*integer);
      }
      orders_ = {};
      booleans_ = false;
    } else {
      integers_ = false;
      if (any(decimals_)) try_number(value, place);
      if (any(orders_)) try_moment(value, place);
      booleans_ = booleans_ && (lower_case(value) == "true" || lower_case(value) == "false");
    }
    if (!integers_ && !any(decimals_) && !any(orders_) && !booleans_) give_up(value, place);
  }

  ColumnFormat finish() const {
    if (is_text_ || (values_ == 0 && role_ == Role::kAny)) return {};
    if (values_ == 0 && is_time()) return {ValueType::kTimestamp};
    if (role_ == Role::kMoment && (integers_ || any(decimals_))) return unit_format();
    if (integers_) return {ValueType::kInteger};
    if (any(decimals_)) return number_format();
    return booleans_ ? ColumnFormat{ValueType::kBoolean} : moment_format();
  }

 private:
  static bool any(std::span<const bool> open) { return std::ranges::count(open, true) > 0; }
  bool is_time() const { return role_ == Role::kTime || role_ == Role::kMoment; }

  void try_number(std::string_view value, Place place) {
    for (std::size_t i = 0; i < decimals_.size(); ++i) {
      if (!decimals_[i]) continue;
      const std::optional<NumberStyle> style = read_number(value, kDecimals[i], plain_[i]);
      if (style && role_ == Role::kMoment) ranges_[i].add(std::strtold(plain_[i].c_str(), nullptr));
      if (style && currency_.empty()) currency_ = style->currency;
      // Amounts in two currencies would pass for one.
      decimals_[i] = style && (role_ != Role::kAny || !style->like_a_code) &&
                     (style->currency.empty() || style->currency == currency_);
    }
    if (decimals_[0] && decimals_[1] && plain_[0] != plain_[1]) {
      (value.find(',') != std::string_view::npos ? unsure_comma_ : unsure_point_)
          .keep_first(value, place);
    }
  }

  void try_moment(std::string_view value, Place place) {
    std::array<std::optional<Moment>, 3> readings;
    std::optional<Moment> last;
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      if (!orders_[i]) continue;
      readings[i] =
          last && !last->depends_on_order ? last : read_moment(value, static_cast<DateOrder>(i));
      orders_[i] = readings[i].has_value();
      if (orders_[i]) last = readings[i];
    }
    if (!last) return;
    has_time_ = has_time_ || last->has_time;
    (last->has_zone ? zoned_ : unzoned_).keep_first(value, place);
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      const std::optional<Moment>& one = readings[i];
      const std::optional<Moment>& other = readings[(i + 1) % 3];
      if (one && other && one->micros != other->micros) unsure_order_[i].keep_first(value, place);
    }
  }

  void give_up(std::string_view value, Place place) {
    is_text_ = true;
    const std::string misfit = shown(value) + " in column " + name_ + " is not " +
                               (role_ == Role::kNumber ? "a number" : "a number or a date") +
                               (values_ > 1 ? " like those above it" : "");
    const std::string hint =
        "Mend it, or remove its row. If it means that the value is missing, pass it to --null.";
    if (is_time() && values_ == 1 && (has_clock_ || read_time_of_day(value))) {
      throw file_->fault(
          place, misfit,
          "For dates in one column and times of day in another, pass --time for each.");
    }
    if (role_ == Role::kNumber || is_time()) {
      throw file_->fault(place, misfit, hint);
    }
    const bool is_code = std::ranges::all_of(value, is_digit);
    if (role_ == Role::kAny && values_ > 1 && !is_code) {
      file_->notice(place, misfit + ", so the column is text", hint);
    }
  }

  ColumnFormat number_format() const {
    // Where the decimal mark is a comma, spreadsheets separate fields with semicolons or tabs.
    const bool point_is_unsure = std::ranges::any_of(file_->parts(), [](const TablePart& part) {
      return part.layout.delimiter == ';' || part.layout.delimiter == '\t';
    });
    const Example& unsure = unsure_comma_ || !point_is_unsure ? unsure_comma_ : unsure_point_;
    if (decimals_[0] && decimals_[1] && unsure) {
      throw file_->fault(
          unsure.place,
          "cannot tell whether " + unsure.text + " in column " + name_ +
              " has decimals or groups of thousands",
          "Pass --decimal point if the file writes 0.5, or --decimal comma if it writes 0,5.");
    }
    return {ValueType::kNumber, decimals_[0] ? '.' : ','};
  }

  ColumnFormat unit_format() const {
    ColumnFormat format = integers_ ? ColumnFormat() : number_format();
    const NumberRange range = ranges_[format.decimal == '.' ? 0 : 1];
    const std::optional<TimeUnit> given = file_->options().time_unit;
    format.unit = given ? given : detect_time_unit(range.least, range.most);
    const auto first = format.unit ? moment_in_unit(range.least, *format.unit) : std::nullopt;
    const auto last = format.unit ? moment_in_unit(range.most, *format.unit) : std::nullopt;
    const std::string units = joined(time_unit_names());
    if (!first || !last) {
      throw Error(sqlstate::kInvalidParameter,
                  given ? "the numbers in column " + name_ + " are no dates as " +
                              std::string(describe_time_unit(*given))
                        : "cannot tell the unit of the numbers in column " + name_,
                  "Give --window as a number in the column's own unit, or pass --time-unit with "
                  "one of: " +
                      units + ".");
    }
    if (!given) {
      std::string from;
      std::string to;
      write_moment({first->micros}, from);
      write_moment({last->micros}, to);
      file_->notice({},
                    "took the numbers in column " + name_ + " for " +
                        std::string(describe_time_unit(*format.unit)) + ", from " + from + " to " +
                        to,
                    "If that is wrong, pass --time-unit with one of: " + units + ".");
    }
    format.type = first->has_zone ? ValueType::kTimestampTz : ValueType::kTimestamp;
    return format;
  }

  ColumnFormat moment_format() const {
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      if (!orders_[i] || !orders_[(i + 1) % 3] || !unsure_order_[i]) continue;
      throw file_->fault(
          unsure_order_[i].place,
          "cannot tell the day from the " + std::string(i == 0 ? "month" : "year") + " in " +
              unsure_order_[i].text + " in column " + name_,
          "Pass --date-order dmy if the day comes first, mdy for the month or ymd for the year.");
    }
    const std::optional<std::int64_t> offset = file_->options().utc_offset;
    if (zoned_ && unzoned_ && !offset) {
      throw file_->fault(unzoned_.place,
                         unzoned_.text + " in column " + name_ + " has no time zone, but " +
                             zoned_.text + " on " + file_->line_name(zoned_.place) + " has",
                         "Say which it is in, as in --utc-offset +01:00.");
    }
    const ValueType type = !has_time_         ? ValueType::kDate
                           : zoned_ || offset ? ValueType::kTimestampTz
                                              : ValueType::kTimestamp;
    return {type,
            '.',
            static_cast<DateOrder>(std::ranges::find(orders_, true) - orders_.begin()),
            offset.value_or(0),
            std::nullopt,
            std::ranges::count(orders_, true) == 1};
  }

  const TableFile* file_;
  std::string name_;
  Role role_;
  bool has_clock_;
  std::uint64_t values_ = 0;
  bool is_text_ = false;
  bool integers_ = true;
  bool booleans_ = true;
  std::array<bool, 2> decimals_{};
  std::array<std::string, 2> plain_;
  std::array<NumberRange, 2> ranges_;
  std::string_view currency_;
  Example unsure_point_;
  Example unsure_comma_;
  std::array<bool, 3> orders_{};
  // The first value on which an order and the next one disagree.
  std::array<Example, 3> unsure_order_;
  bool has_time_ = false;
  Example zoned_;
  Example unzoned_;
};

// Passes on one value for each column, which for a date with a clock is made of two.
void scan_columns(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                  const TableFile::OnRow& on_row) {
  std::vector<std::size_t> positions;
  for (const TypedColumn& column : columns) positions.push_back(column.position);
  const auto dated =
      std::ranges::find_if(columns, [](const TypedColumn& c) { return c.clock.has_value(); });
  if (dated == columns.end()) return file.scan(positions, pass, on_row);
  positions.push_back(*dated->clock);
  std::vector<std::string_view> row;
  std::string both;
  file.scan(positions, pass, [&](Values values, Place place) {
    row.assign(values.begin(), values.end() - 1);
    std::string_view& date = row[dated - columns.begin()];
    const bool complete = !is_missing(date) && !is_missing(values.back());
    if (complete) join_date_and_clock(date, values.back(), both);
    date = complete ? both : std::string_view();
    on_row(row, place);
  });
}

void respell(std::string_view value, const ColumnFormat& format, const TableFile& file, Place place,
             std::string& plain) {
  if (format.type == ValueType::kNumber) {
    if (!read_number(value, format.decimal, plain)) throw file.changed(place);
  } else if (format.type == ValueType::kBoolean) {
    plain = lower_case(value);
  } else {
    write_moment(typed_moment(value, format, file, place), plain);
  }
}

std::optional<Moment> moment_of_number(std::string_view value, const ColumnFormat& format) {
  if (const auto integer = plain_integer(value)) return moment_in_unit(*integer, *format.unit);
  std::string plain;
  if (!read_number(value, format.decimal, plain)) return std::nullopt;
  return moment_in_unit(std::strtold(plain.c_str(), nullptr), *format.unit);
}

}  // namespace

std::string_view sql_type_name(ValueType type) {
  constexpr std::string_view kNames[] = {"bigint",      "numeric", "date", "timestamp",
                                         "timestamptz", "boolean", "text"};
  return kNames[static_cast<std::size_t>(type)];
}

Moment typed_moment(std::string_view value, const ColumnFormat& format, const TableFile& file,
                    Place place) {
  if (format.unit) {
    if (const std::optional<Moment> moment = moment_of_number(value, format)) return *moment;
    throw file.fault(
        place, shown(value) + " is no date as " + std::string(describe_time_unit(*format.unit)),
        "Mend it, pass it to --null, or check --time-unit.");
  }
  const std::optional<Moment> moment = read_moment(value, format.order);
  if (!moment) throw file.changed(place);
  const bool zoned = format.type == ValueType::kTimestampTz;
  return {moment->micros - (zoned && !moment->has_zone ? format.utc_offset : 0),
          format.type != ValueType::kDate, zoned};
}

TypedColumn time_column(TableFile& file, const ColumnNames& names,
                        const std::optional<std::string>& window) {
  TypedColumn column{file.column(names.front()), Role::kTime};
  if (names.size() > 1) column.clock = file.column(names.back());
  if (names.size() > 2 || column.clock == column.position) {
    throw Error(
        sqlstate::kInvalidParameter, "--time takes one column, or two different ones",
        "Name the date's column and that of the time of day, as in --time Date --time Time.");
  }
  file.require(column.position);
  if (column.clock) file.require(*column.clock);
  // A window that is a bare number is in the column's own unit, whichever that is.
  std::string plain;
  if (window ? !read_number(*window, '.', plain) : file.options().time_unit.has_value()) {
    column.role = Role::kMoment;
  }
  return column;
}

void infer_formats(TableFile& file, std::span<TypedColumn> columns) {
  if (columns.empty()) return;
  std::vector<Profile> profiles;
  for (const TypedColumn& column : columns) profiles.emplace_back(file, column);
  scan_columns(file, columns, TableFile::Pass::kEarlier, [&](Values values, Place place) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!is_missing(values[i])) profiles[i].add(values[i], place);
    }
  });
  std::set<std::size_t> text_parts;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].format = profiles[i].finish();
    if (columns[i].role == Role::kId && columns[i].format.type == ValueType::kText) {
      text_parts.insert(columns[i].id_part);
    }
  }
  for (TypedColumn& column : columns) {
    if (column.role == Role::kId && text_parts.contains(column.id_part)) column.format = {};
  }
}

void scan_typed(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                const TableFile::OnRow& on_row) {
  std::vector<std::size_t> respelt;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ValueType type = columns[i].format.type;
    if (type != ValueType::kText && type != ValueType::kInteger) respelt.push_back(i);
  }
  if (respelt.empty()) return scan_columns(file, columns, pass, on_row);
  std::vector<std::string> plain(columns.size());
  std::vector<std::string_view> row;
  scan_columns(file, columns, pass, [&](Values values, Place place) {
    row.assign(values.begin(), values.end());
    for (const std::size_t i : respelt) {
      if (is_missing(row[i])) continue;
      respell(row[i], columns[i].format, file, place, plain[i]);
      row[i] = plain[i];
    }
    on_row(row, place);
  });
}

}  // namespace hccc::inline files
