// Whoever picks a guard's options can learn any value from the rows that it refuses. The server
// does not record who created a trigger, so an event trigger looks at each new one.
#include "postgres/guard/guard_rights.hpp"

#include "postgres/guard/guard_argument.hpp"
#include "postgres/live/tracked_vertices.hpp"

extern "C" {
#include <access/relation.h>
#include <catalog/pg_proc.h>
#include <utils/acl.h>
#include <utils/rel.h>
#include <utils/rls.h>
#include <utils/syscache.h>
}

namespace hccc::pg {
namespace {

// Whether the role may read these columns, and no row security hides a row from it. Without
// `columns`, it must have the right on the table, which extends to columns that are added later.
bool may_read_all_rows(Oid role, Oid table, std::span<const std::string> columns = {}) {
  return server([&] {
    if (check_enable_rls(table, role, true) == RLS_ENABLED) return false;
    if (pg_class_aclcheck(table, role, ACL_SELECT) == ACLCHECK_OK) return true;
    return !columns.empty() && std::ranges::all_of(columns, [&](const std::string& name) {
      return pg_attribute_aclcheck(table, get_attnum(table, name.c_str()), role, ACL_SELECT) ==
             ACLCHECK_OK;
    });
  });
}

// If someone has made the event trigger's function SECURITY DEFINER, it runs as a superuser.
Oid creating_role(Oid function) {
  return server([&] {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (tuple == nullptr) elog(ERROR, "cache lookup failed for function %u", function);
    const bool is_definer = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple))->prosecdef;
    ReleaseSysCache(tuple);
    return is_definer ? GetOuterUserId() : GetUserId();
  });
}

}  // namespace

Oid owner_of(Oid table) {
  return server([&] {
    Relation opened = relation_open(table, NoLock);
    const Oid owner = opened->rd_rel->relowner;
    relation_close(opened, NoLock);
    return owner;
  });
}

// A ring tells that its rows obey the rule and the restriction, so their columns count too. The
// error reaches the session's role, which need not be the current one: from PostgreSQL 18 on, a
// trigger for a foreign key's cascade runs as the table's owner.
std::string ring_detail(std::span<const RowNumber> ring, const RowPool& pool) {
  constexpr std::size_t kMostShown = 20;
  const RowShape& shape = pool.shape();
  std::vector<std::string> columns = shape.source().restriction().columns;
  for (std::size_t place = 0; place < shape.columns().size(); ++place) {
    if (shape.decides(place)) columns.push_back(shape.name(place));
  }
  for (const Oid role : {GetUserId(), GetOuterUserId()}) {
    if (may_read_all_rows(role, shape.source().relation(), columns)) continue;
    return "The ring is not shown, since you may not read all that the guard does.";
  }
  const auto id = [&](std::size_t i) { return pool.ids().space().text(pool.edge(ring[i]).source); };
  std::string path;
  for (std::size_t i = 0; i < std::min(ring.size(), kMostShown); ++i) path += id(i) + " -> ";
  if (ring.size() > kMostShown) path += fmt::format("({} more) -> ", ring.size() - kMostShown);
  return "The ring is " + path + id(0) + ".";
}

// An owner could lift any restriction on the table, and a guard reads covers as the owner.
void check_creator(const StoredTrigger& guard, Oid event_function) {
  const Oid creator = creating_role(event_function);
  const Oid owner = owner_of(guard.table);
  if (server([&] { return has_privs_of_role(creator, owner); })) return;
  const std::string denied = "permission denied to put hccc_guard on " + quoted_name(guard.table);
  if (!may_read_all_rows(creator, guard.table)) {
    throw Error("42501", denied,
                "Create it as the table's owner, or as a role that has SELECT on the table and is "
                "under no row security there.",
                "A guard sees every row, and what it refuses tells of them.");
  }
  const Options options = GuardArgument(guard).analysis.options;
  if (options.has("tracked") &&
      !shares_all_covers(options, {guard.function, owner, guard.table}, creator)) {
    throw Error("42501", denied + " with this tracked cover",
                "Create it as the table's owner. Or name a cover that both you and the owner may "
                "read, with its role in option \"tracked_owner\".");
  }
}

}  // namespace hccc::pg
