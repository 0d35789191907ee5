#include "cli/file/column_types.hpp"

#include <algorithm>
#include <array>

#include "base/names.hpp"
#include "cli/file/numbers.hpp"
#include "cli/file/text.hpp"

namespace hccc::cli {
namespace {

constexpr std::array<char, 2> kDecimals = {'.', ','};

// A value, for a message.
struct Example {
  std::string text;
  std::uint64_t line = 0;

  explicit operator bool() const { return line > 0; }
  void keep_first(std::string_view value, std::uint64_t at) {
    if (line == 0) *this = {shown(value), at};
  }
};

// Each way to read the column stays open until a value rules it out.
class Profile {
 public:
  Profile(const TableFile& file, const TypedColumn& column)
      : file_(&file), name_(shown(file.names()[column.position])), role_(column.role) {
    const FileOptions& options = file.options();
    for (std::size_t i = 0; i < decimals_.size(); ++i) {
      decimals_[i] = role_ != Role::kId && options.decimal.value_or(kDecimals[i]) == kDecimals[i];
    }
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      const auto order = static_cast<DateOrder>(i);
      orders_[i] = (role_ == Role::kAny || role_ == Role::kTime) &&
                   options.date_order.value_or(order) == order;
    }
    booleans_ = role_ == Role::kAny;
  }

  void add(std::string_view value, std::uint64_t line) {
    if (is_text_) return;
    ++values_;
    if (plain_integer(value)) {
      orders_ = {};
      booleans_ = false;
    } else {
      integers_ = false;
      if (any(decimals_)) try_number(value, line);
      if (any(orders_)) try_moment(value, line);
      booleans_ = booleans_ && (lower_case(value) == "true" || lower_case(value) == "false");
    }
    if (!integers_ && !any(decimals_) && !any(orders_) && !booleans_) give_up(value, line);
  }

  ColumnFormat finish() const {
    if (is_text_ || (values_ == 0 && role_ == Role::kAny)) return {};
    if (values_ == 0 && role_ == Role::kTime) return {ValueType::kTimestamp};
    if (integers_) return {ValueType::kInteger};
    if (any(decimals_)) return number_format();
    return booleans_ ? ColumnFormat{ValueType::kBoolean} : moment_format();
  }

 private:
  static bool any(std::span<const bool> open) { return std::ranges::count(open, true) > 0; }

  void try_number(std::string_view value, std::uint64_t line) {
    for (std::size_t i = 0; i < decimals_.size(); ++i) {
      if (!decimals_[i]) continue;
      const std::optional<NumberStyle> style = read_number(value, kDecimals[i], plain_[i]);
      if (style && currency_.empty()) currency_ = style->currency;
      // Amounts in two currencies would pass for one.
      decimals_[i] = style && (role_ != Role::kAny || !style->like_a_code) &&
                     (style->currency.empty() || style->currency == currency_);
    }
    if (decimals_[0] && decimals_[1] && plain_[0] != plain_[1]) {
      (value.find(',') != std::string_view::npos ? unsure_comma_ : unsure_point_)
          .keep_first(value, line);
    }
  }

  void try_moment(std::string_view value, std::uint64_t line) {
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
    (last->has_zone ? zoned_ : unzoned_).keep_first(value, line);
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      const std::optional<Moment>& one = readings[i];
      const std::optional<Moment>& other = readings[(i + 1) % 3];
      if (one && other && one->micros != other->micros) unsure_order_[i].keep_first(value, line);
    }
  }

  void give_up(std::string_view value, std::uint64_t line) {
    is_text_ = true;
    const std::string misfit = shown(value) + " in column " + name_ + " is not " +
                               (role_ == Role::kNumber ? "a number" : "a number or a date") +
                               (values_ > 1 ? " like those above it" : "");
    const std::string hint =
        "Mend it, or remove its row. If it means that the value is missing, pass it to --null.";
    if (role_ == Role::kNumber || role_ == Role::kTime) {
      throw file_->input().fault(line, misfit, hint);
    }
    const bool is_code = std::ranges::all_of(value, is_digit);
    if (role_ == Role::kAny && values_ > 1 && !is_code) {
      file_->notice(line, misfit + ", so the column is text", hint);
    }
  }

  ColumnFormat number_format() const {
    // Where the decimal mark is a comma, spreadsheets separate fields with semicolons or tabs.
    const bool point_is_unsure = file_->delimiter() == ';' || file_->delimiter() == '\t';
    const Example& unsure = unsure_comma_ || !point_is_unsure ? unsure_comma_ : unsure_point_;
    if (decimals_[0] && decimals_[1] && unsure) {
      throw file_->input().fault(
          unsure.line,
          "cannot tell whether " + unsure.text + " in column " + name_ +
              " has decimals or groups of thousands",
          "Pass --decimal point if the file writes 0.5, or --decimal comma if it writes 0,5.");
    }
    return {ValueType::kNumber, decimals_[0] ? '.' : ','};
  }

  ColumnFormat moment_format() const {
    for (std::size_t i = 0; i < orders_.size(); ++i) {
      if (!orders_[i] || !orders_[(i + 1) % 3] || !unsure_order_[i]) continue;
      throw file_->input().fault(
          unsure_order_[i].line,
          "cannot tell the day from the " + std::string(i == 0 ? "month" : "year") + " in " +
              unsure_order_[i].text + " in column " + name_,
          "Pass --date-order dmy if the day comes first, mdy for the month or ymd for the year.");
    }
    const std::optional<std::int64_t> offset = file_->options().utc_offset;
    if (zoned_ && unzoned_ && !offset) {
      throw file_->input().fault(unzoned_.line,
                                 unzoned_.text + " in column " + name_ + " has no time zone, but " +
                                     zoned_.text + " on line " + std::to_string(zoned_.line) +
                                     " has",
                                 "Say which it is in, as in --utc-offset +01:00.");
    }
    const ValueType type = !has_time_         ? ValueType::kDate
                           : zoned_ || offset ? ValueType::kTimestampTz
                                              : ValueType::kTimestamp;
    return {type, '.', static_cast<DateOrder>(std::ranges::find(orders_, true) - orders_.begin()),
            offset.value_or(0)};
  }

  const TableFile* file_;
  std::string name_;
  Role role_;
  std::uint64_t values_ = 0;
  bool is_text_ = false;
  bool integers_ = true;
  bool booleans_ = true;
  std::array<bool, 2> decimals_{};
  std::array<std::string, 2> plain_;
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

std::vector<std::size_t> positions_of(std::span<const TypedColumn> columns) {
  std::vector<std::size_t> positions;
  for (const TypedColumn& column : columns) positions.push_back(column.position);
  return positions;
}

bool respell(std::string_view value, const ColumnFormat& format, std::string& plain) {
  if (format.type == ValueType::kNumber)
    return read_number(value, format.decimal, plain).has_value();
  if (format.type == ValueType::kBoolean) {
    plain = lower_case(value);
    return true;
  }
  const std::optional<Moment> moment = typed_moment(value, format);
  if (moment) write_moment(*moment, plain);
  return moment.has_value();
}

}  // namespace

std::string_view sql_type_name(ValueType type) {
  constexpr std::string_view kNames[] = {"bigint",      "numeric", "date", "timestamp",
                                         "timestamptz", "boolean", "text"};
  return kNames[static_cast<std::size_t>(type)];
}

std::optional<Moment> typed_moment(std::string_view value, const ColumnFormat& format) {
  const std::optional<Moment> moment = read_moment(value, format.order);
  if (!moment) return std::nullopt;
  const bool zoned = format.type == ValueType::kTimestampTz;
  return Moment{moment->micros - (zoned && !moment->has_zone ? format.utc_offset : 0),
                format.type != ValueType::kDate, zoned};
}

Error changed_while_read(const TableFile& file, std::uint64_t line) {
  return file.input().fault(line, "the file changed while it was read",
                            "Wait until it is complete, and try again.");
}

void infer_formats(TableFile& file, std::span<TypedColumn> columns) {
  if (columns.empty()) return;
  std::vector<Profile> profiles;
  for (const TypedColumn& column : columns) profiles.emplace_back(file, column);
  file.scan(positions_of(columns), TableFile::Pass::kEarlier, [&](Values values, auto line) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!is_missing(values[i])) profiles[i].add(values[i], line);
    }
  });
  bool text_ids = false;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].format = profiles[i].finish();
    if (columns[i].role == Role::kId && columns[i].format.type == ValueType::kText) text_ids = true;
  }
  for (TypedColumn& column : columns) {
    if (column.role == Role::kId && text_ids) column.format = {};
  }
}

void scan_typed(TableFile& file, std::span<const TypedColumn> columns,
                const TableFile::OnRow& on_row) {
  std::vector<std::size_t> respelt;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const ValueType type = columns[i].format.type;
    if (type != ValueType::kText && type != ValueType::kInteger) respelt.push_back(i);
  }
  if (respelt.empty()) return file.scan(positions_of(columns), TableFile::Pass::kLast, on_row);
  std::vector<std::string> plain(columns.size());
  std::vector<std::string_view> row;
  file.scan(positions_of(columns), TableFile::Pass::kLast, [&](Values values, auto line) {
    row.assign(values.begin(), values.end());
    for (const std::size_t i : respelt) {
      if (is_missing(row[i])) continue;
      if (!respell(row[i], columns[i].format, plain[i])) throw changed_while_read(file, line);
      row[i] = plain[i];
    }
    on_row(row, line);
  });
}

}  // namespace hccc::cli
