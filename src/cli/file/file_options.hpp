// What a user can say about a file. Whatever is unset is detected.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/file/dates.hpp"

namespace hccc::cli {

struct FileOptions {
  std::optional<std::string> encoding;
  std::optional<char> delimiter;
  std::optional<bool> header;
  // Lines above the table.
  std::optional<std::uint64_t> skip;
  // Besides an empty field, these mean a missing value where they are not in quotes.
  std::vector<std::string> nulls = {"NULL", "\\N"};
  std::optional<char> decimal;
  std::optional<DateOrder> date_order;
  // In microseconds, for times that state none.
  std::optional<std::int64_t> utc_offset;
  // Columns that other flags name, which helps to find the header.
  std::vector<std::string> named_columns;
};

}  // namespace hccc::cli
