#include <algorithm>

#include "postgres/guard/ddl_event.hpp"
#include "postgres/input/edge_reader.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <utils/guc.h>
}

namespace hccc::pg {

std::vector<Oid> objects_of_command(Oid catalog) {
  std::vector<Oid> objects;
  stream_rows({"SELECT classid, objid FROM pg_catalog.pg_event_trigger_ddl_commands()"},
              [&](const Datum* values, const bool* nulls) {
                if (nulls[0] || DatumGetObjectId(values[0]) != catalog) return;
                const Oid id = DatumGetObjectId(values[1]);
                if (std::ranges::count(objects, id) == 0) objects.push_back(id);
              });
  return objects;
}

bool is_restoring() {
  const std::string_view path = namespace_search_path;
  return !check_function_bodies && (path.empty() || path == "\"\"");
}

}  // namespace hccc::pg
