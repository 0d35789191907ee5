// What an event trigger's function knows of the DDL command that fired it.
#pragma once

#include <vector>

#include "postgres/server/trigger_event.hpp"

namespace hccc::pg {

// At the end of a command: the objects of this catalog that it has created or changed, each once.
std::vector<Oid> objects_of_command(Oid catalog);
// By the settings with which every dump starts.
bool is_restoring();

}  // namespace hccc::pg
