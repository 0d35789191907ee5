// Decides each column's type and spelling from all of its values. One value can settle a column:
// 13/04/2026 shows that the day comes first, and 007 that the numbers are text.
#pragma once

#include "files/table/table_file.hpp"
#include "files/values/numbers.hpp"

namespace hccc {
inline namespace files {

// What a column is needed for. A value that does not suit its role is an error.
enum class Role {
  kAny,
  // Integers if all the ids are, in every column of this role and id_part. Otherwise text.
  kId,
  kNumber,
  // Dates and times, or numbers.
  kTime,
  // Dates and times. Numbers become those, in the unit that is given or that suits them.
  kMoment,
};

enum class ValueType { kInteger, kNumber, kDate, kTimestamp, kTimestampTz, kBoolean, kText };

std::string_view sql_type_name(ValueType type);

inline bool is_moment(ValueType type) {
  return type == ValueType::kDate || type == ValueType::kTimestamp ||
         type == ValueType::kTimestampTz;
}

struct ColumnFormat {
  ValueType type = ValueType::kText;
  char decimal = '.';
  DateOrder order = DateOrder::kDayFirst;
  // For times that state none.
  std::optional<TimeZone> zone = {};
  // Set if the times follow the options' pattern. If it is set beforehand, they must.
  const TimePattern* pattern = nullptr;
  // Set if the times are written as numbers.
  std::optional<TimeUnit> unit = {};
  // False if the dates did not tell, and `order` is only one that fits.
  bool order_is_known = false;
  // What all amounts are in, such as ETH.
  std::string amount_unit = {};
};

struct TypedColumn {
  std::size_t position = 0;
  Role role = Role::kAny;
  ColumnFormat format = {};
  // Which of the columns of an id this is.
  std::size_t id_part = 0;
  // The position of the times of day that go with this column's dates.
  std::optional<std::size_t> clock = {};
};

// The column that --time names, or the two. `window` is as the user gave it.
TypedColumn time_column(TableFile& file, const ColumnNames& names,
                        const std::optional<std::string>& window);

// Makes one value of those of a date's column and its clock's.
void join_time(std::string_view date, std::string_view clock, const FileOptions& options,
               std::string& joined);

// Sets the formats, in one pass over the file.
void infer_formats(TableFile& file, std::span<TypedColumn> columns);

// Passes on one value for each column, as it is written. That of a date with a clock is made of
// two, and a placeholder that the file excuses is missing.
void scan_columns(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                  const TableFile::OnRow& on_row);

// What such a value means, in a column of that type. A moment is in UTC if the column has a zone.
Moment typed_moment(std::string_view value, const ColumnFormat& format, const TableFile& file,
                    FileLine place);
WrittenNumber typed_number(std::string_view value, const ColumnFormat& format,
                           const TableFile& file, FileLine place);
inline std::string_view typed_truth(std::string_view value) {
  return (value[0] | 0x20) == 't' ? "true" : "false";
}

// For those who want text. Passes on each value spelt as PostgreSQL prints it.
void scan_typed(TableFile& file, std::span<const TypedColumn> columns, TableFile::Pass pass,
                const TableFile::OnRow& on_row);

}  // namespace files
}  // namespace hccc
