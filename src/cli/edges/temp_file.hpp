// The command's temporary files. They hold the rows that do not fit in memory.
#pragma once

#include "base/error.hpp"
#include "ledger/runs.hpp"

namespace hccc::cli {

// Makes the error for a failure to "create", "write" or "read" one. The reason is in errno.
using TempFileFault = Error (*)(const char* action);

TempFileOpener temp_files(TempFileFault fault);

}  // namespace hccc::cli
