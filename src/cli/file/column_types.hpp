// Decides each column's type and spelling from all of its values. One value can settle a column:
// 13/04/2026 shows that the day comes first, and 007 that the numbers are text.
#pragma once

#include "cli/file/table_file.hpp"

namespace hccc::cli {

// What a column is needed for. A value that does not suit its role is an error.
enum class Role {
  kAny,
  // Integers if all the ids are, in every column of this role. Otherwise text.
  kId,
  kNumber,
  // Dates and times, or numbers.
  kTime,
};

enum class ValueType { kInteger, kNumber, kDate, kTimestamp, kTimestampTz, kBoolean, kText };

std::string_view sql_type_name(ValueType type);

struct ColumnFormat {
  ValueType type = ValueType::kText;
  char decimal = '.';
  DateOrder order = DateOrder::kDayFirst;
  std::int64_t utc_offset = 0;
};

struct TypedColumn {
  std::size_t position = 0;
  Role role = Role::kAny;
  ColumnFormat format = {};
};

// Sets the formats, in one pass over the file.
void infer_formats(TableFile& file, std::span<TypedColumn> columns);

// A value of a date or timestamp column. Unset only if the file has changed since infer_formats.
std::optional<Moment> typed_moment(std::string_view value, const ColumnFormat& format);
Error changed_while_read(const TableFile& file, std::uint64_t line);

// The last pass over the file, with each value spelt as PostgreSQL prints it.
void scan_typed(TableFile& file, std::span<const TypedColumn> columns,
                const TableFile::OnRow& on_row);

}  // namespace hccc::cli
