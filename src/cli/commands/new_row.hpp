// The values of --row.
#pragma once

#include "cli/base/job.hpp"

namespace hccc::cli {

// Takes COLUMN=VALUE, or a JSON object as to_jsonb makes of a row. Numbers keep every digit.
void add_to_new_row(const std::string& text, NewRow& row);

}  // namespace hccc::cli
