// Forwards to the header's own folder, for src/cli.
#pragma once

#include "files/table/table_file.hpp"
