// Forwards to the header's own folder, for src/cli.
#pragma once

#include "files/records/record_reader.hpp"
