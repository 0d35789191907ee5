// Forwards to the header's own folder, for src/cli.
#pragma once

#include "files/json/json_table.hpp"
