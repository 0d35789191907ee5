// The server's temporary files. They count against temp_file_limit, go to temp_tablespaces, and are
// removed when an error ends the statement.
#pragma once

#include "ledger/runs.hpp"

namespace hccc::pg {

// Its files last as long as the memory context that is current now.
TempFileOpener temp_file_opener();

}  // namespace hccc::pg
