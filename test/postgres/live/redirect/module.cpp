// A server module for the tests. Like an extension that keeps a table's rows elsewhere, it has the
// planner read the table "elsewhere" in place of the table "e".
#include "postgres/server/server.hpp"

extern "C" {
#include <catalog/namespace.h>
#include <optimizer/planner.h>
#include <storage/lmgr.h>
}

namespace {

void redirect(const Query* query, Oid from, Oid to) {
  for (int i = 0; i < list_length(query->rtable); ++i) {
    auto* entry = static_cast<RangeTblEntry*>(list_nth(query->rtable, i));
    if (entry->rtekind == RTE_SUBQUERY) redirect(entry->subquery, from, to);
    if (entry->rtekind != RTE_RELATION || entry->relid != from) continue;
    LockRelationOid(to, AccessShareLock);
    entry->relid = to;
#if PG_VERSION_NUM >= 160000
    const int rights = static_cast<int>(entry->perminfoindex) - 1;
    static_cast<RTEPermissionInfo*>(list_nth(query->rteperminfos, rights))->relid = to;
#endif
  }
}

PlannedStmt* plan_elsewhere(Query* query, const char* text, int options, ParamListInfo values) {
  redirect(query, RelnameGetRelid("e"), RelnameGetRelid("elsewhere"));
  return standard_planner(query, text, options, values);
}

}  // namespace

extern "C" {

PG_MODULE_MAGIC;

void _PG_init() {
  planner_hook = plan_elsewhere;
}
}
