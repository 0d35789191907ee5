// What a user can say about a file. Whatever is unset is detected.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "files/values/time_columns.hpp"
#include "files/values/time_pattern.hpp"

namespace hccc {
inline namespace files {

struct FileOptions {
  std::optional<std::string> encoding;
  std::optional<char> delimiter;
  std::optional<bool> header;
  // Lines above the table.
  std::optional<std::uint64_t> skip;
  // Of each workbook, by name or by position from 1.
  std::vector<std::string> sheets;
  // Further spellings of a missing value.
  std::vector<std::string> nulls;
  std::optional<char> decimal;
  std::optional<DateOrder> date_order;
  // For times that state none.
  std::optional<TimeZone> time_zone;
  std::optional<TimePattern> time_pattern;
  std::optional<TimeUnit> time_unit;
  bool fold_case = false;
  // Whether a file without rows is passed over.
  bool allow_empty = false;
  // What stands between the ids of a list in one cell.
  std::optional<char> split;
  // These help to find the header: the columns that other flags name, and the first file's.
  std::vector<std::string> named_columns;
  std::vector<std::string> first_header;

  // The layout of the edges says nothing about that of their costs or rates.
  FileOptions for_another_file() const {
    FileOptions other;
    other.encoding = encoding;
    other.decimal = decimal;
    return other;
  }

  bool means_missing(std::string_view text, bool quoted) const {
    if (text.empty()) return true;
    if (!quoted && (text == "NULL" || text == "\\N")) return true;
    return std::ranges::count(nulls, text) > 0;
  }
};

}  // namespace files
}  // namespace hccc
