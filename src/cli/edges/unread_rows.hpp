// What every source of rows says where finding no ring would mean nothing.
#pragma once

#include "base/notice.hpp"
#include "files/text.hpp"

namespace hccc::cli {

inline Notice unknown_id(std::string_view id) {
  return {notice_kind::kUnknownId, "no row that was read has the id " + shown(id) + " of --through",
          "Check its spelling, its letter case and any leading zeros."};
}

}  // namespace hccc::cli
