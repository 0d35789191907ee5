// The command's temporary files. They are in TMPDIR, and have no name, so none outlives it.
#pragma once

#include "ledger/runs.hpp"

namespace hccc::cli {

std::unique_ptr<TempFile> open_temp_file();

}  // namespace hccc::cli
