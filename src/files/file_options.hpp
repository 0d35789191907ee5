// Forwards to the header's own folder, for src/cli.
#pragma once

#include "files/records/file_options.hpp"
