#include "files/table/column_types.hpp"

#include <algorithm>
#include <cstdlib>

#include "files/table/column_profile.hpp"
#include "files/text.hpp"

namespace hccc {
inline namespace files {
namespace {

// Passes on one value for each column, which for a date with a clock is made of two.
void scan_joined(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                 const TableFile::OnRow& on_row) {
  std::vector<std::size_t> positions;
  for (const TypedColumn& column : columns) positions.push_back(column.position);
  const auto dated =
      std::ranges::find_if(columns, [](const TypedColumn& c) { return c.clock.has_value(); });
  if (dated == columns.end()) return file.scan(positions, pass, on_row);
  positions.push_back(*dated->clock);
  std::vector<std::string_view> row;
  std::string both;
  file.scan(positions, pass, [&](Values values, FileLine place) {
    row.assign(values.begin(), values.end() - 1);
    std::string_view& date = row[dated - columns.begin()];
    const bool complete = !is_missing(date) && !is_missing(values.back());
    if (complete) join_time(date, values.back(), file.options(), both);
    date = complete ? both : std::string_view();
    on_row(row, place);
  });
}

// Such as n/a, #DIV/0! or 0000-00-00. One such as 1.2M may well be the largest amount, and is none.
bool is_placeholder(std::string_view value) {
  return std::ranges::none_of(value, [](char c) { return c >= '1' && c <= '9'; }) &&
         !is_amount(value);
}

void respell(std::string_view value, const ColumnFormat& format, const TableFile& file,
             FileLine place, std::string& plain) {
  if (format.type == ValueType::kNumber) {
    plain = typed_number(value, format, file, place).plain();
  } else if (format.type == ValueType::kBoolean) {
    plain = typed_truth(value);
  } else {
    write_moment(typed_moment(value, format, file, place), plain);
  }
}

std::optional<Moment> moment_of_number(std::string_view value, const ColumnFormat& format) {
  if (const auto integer = plain_integer(value)) return moment_in_unit(*integer, *format.unit);
  const std::optional<WrittenNumber> number = read_number(value, format.decimal);
  if (!number) return std::nullopt;
  return moment_in_unit(std::strtold(number->plain().c_str(), nullptr), *format.unit);
}

Moment in_column_zone(const Moment& moment, const ColumnFormat& format) {
  const bool zoned = format.type == ValueType::kTimestampTz;
  return {
      zoned && !moment.has_zone && format.zone ? format.zone->to_utc(moment.micros) : moment.micros,
      format.type != ValueType::kDate, zoned};
}

}  // namespace

std::string_view sql_type_name(ValueType type) {
  constexpr std::string_view kNames[] = {"bigint",      "numeric", "date", "timestamp",
                                         "timestamptz", "boolean", "text"};
  return kNames[static_cast<std::size_t>(type)];
}

WrittenNumber typed_number(std::string_view value, const ColumnFormat& format,
                           const TableFile& file, FileLine place) {
  std::optional<WrittenNumber> number = read_amount(value, format.decimal);
  if (!number) throw file.changed(place);
  return std::move(*number);
}

Moment typed_moment(std::string_view value, const ColumnFormat& format, const TableFile& file,
                    FileLine place) {
  const std::optional<Moment> moment =
      format.unit ? moment_of_number(value, format)
      : format.pattern != nullptr
          ? format.pattern->read(value, format.zone)
          : read_moment(value, format.order, format.zone, file.options().date_order.has_value());
  if (moment) return in_column_zone(*moment, format);
  if (!format.unit) throw file.changed(place);
  throw file.fault(place, shown(value) + " is no date as " + describe_time_unit(*format.unit),
                   "Mend it, pass it to --null, or check --time-unit.");
}

void join_time(std::string_view date, std::string_view clock, const FileOptions& options,
               std::string& joined) {
  if (!options.time_pattern) return join_date_and_clock(date, clock, joined);
  joined.assign(date).append(" ").append(clock);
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
  if (file.options().time_pattern) column.format.pattern = &*file.options().time_pattern;
  // A window that is a bare number is in the column's own unit, whichever that is.
  if (window ? !read_number(*window, '.') : file.options().time_unit.has_value()) {
    column.role = Role::kMoment;
  }
  return column;
}

void scan_columns(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                  const TableFile::OnRow& on_row) {
  struct Excused {
    std::size_t at;
    std::uint64_t count = 0;
    FileLine first = {};
    std::string example = {};
  };
  std::vector<Excused> excused;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const bool is_text = columns[i].role == Role::kAny || columns[i].role == Role::kId;
    if (!is_text && file.excuses_placeholders(columns[i].position)) excused.push_back({i});
  }
  if (excused.empty()) return scan_joined(file, columns, pass, on_row);
  std::vector<std::string_view> row;
  scan_joined(file, columns, pass, [&](Values values, FileLine place) {
    row.assign(values.begin(), values.end());
    for (Excused& column : excused) {
      std::string_view& value = row[column.at];
      if (is_missing(value) || !is_placeholder(value)) continue;
      if (column.count++ == 0) column = {column.at, 1, place, shown(value)};
      value = {};
    }
    on_row(row, place);
  });
  for (const Excused& column : excused) {
    if (column.count == 0) continue;
    file.notice(
        column.first,
        {notice_kind::kSuspectValue,
         "took a placeholder in column " + shown(file.names()[columns[column.at].position]) +
             " for a missing value (" + counted(column.count, "row") + " in all)",
         "", column.example});
  }
}

void infer_formats(TableFile& file, std::span<TypedColumn> columns) {
  if (columns.empty()) return;
  std::vector<ColumnProfile> profiles;
  for (const TypedColumn& column : columns) profiles.emplace_back(file, column);
  scan_columns(file, columns, TableFile::Pass::kEarlier, [&](Values values, FileLine place) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const bool is_list = file.reads_as_lists(columns[i].position);
      for (const std::string_view value : is_list ? file.list() : values.subspan(i, 1)) {
        if (!is_missing(value)) profiles[i].add(value, place);
      }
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
  scan_columns(file, columns, pass, [&](Values values, FileLine place) {
    row.assign(values.begin(), values.end());
    for (const std::size_t i : respelt) {
      if (is_missing(row[i])) continue;
      respell(row[i], columns[i].format, file, place, plain[i]);
      row[i] = plain[i];
    }
    on_row(row, place);
  });
}

}  // namespace files
}  // namespace hccc
