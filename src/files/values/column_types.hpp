// Forwards to the header's own folder, for src/cli.
#pragma once

#include "files/table/column_types.hpp"
