// What every source of rows says where finding no ring would mean nothing.
#pragma once

#include "base/error.hpp"
#include "files/text.hpp"

namespace hccc::cli {

// For `check`, whose success a pipeline takes for a pass.
inline Error every_row_skipped() {
  return {sqlstate::kNullNotAllowed,
          "nothing was checked, since every row lacks a value in a column that is used",
          "Check that the export filled the id columns, and those of --time, --amount and --per."};
}

inline std::string unknown_id_message(std::string_view id) {
  return "no row that was read has the id " + shown(id) + " of --through";
}
inline constexpr const char* kUnknownIdHint =
    "Check its spelling, its letter case and any leading zeros.";

}  // namespace hccc::cli
