#include "postgres/live/row_finder.hpp"

#include "base/names.hpp"
#include "postgres/guard/heap_finder.hpp"
#include "postgres/live/query_finder.hpp"

extern "C" {
#include <access/relation.h>
#include <access/xlog.h>
#include <catalog/namespace.h>
#include <optimizer/plancat.h>
#include <utils/acl.h>
#include <utils/rel.h>
#include <utils/rls.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

// Whether a SELECT would do nothing but return the table's own rows. An extension that audits or
// restricts reads must see a query.
bool is_plain_table(Oid relation, const RowShape& shape) {
  if (ExecutorCheckPerms_hook != nullptr) return false;
  Relation table = relation_open(relation, NoLock);
  const bool is_plain = table->rd_rel->relkind == RELKIND_RELATION &&
                        stores_columns(table, shape) && !table->rd_rel->relhassubclass &&
                        !RELATION_IS_OTHER_TEMP(table) &&
                        (RelationIsPermanent(table) || !RecoveryInProgress());
  relation_close(table, NoLock);
  return is_plain;
}

}  // namespace

bool may_read_all_rows(Oid relation, std::span<const std::string> columns) {
  return server([&] {
    if (check_enable_rls(relation, InvalidOid, true) == RLS_ENABLED) return false;
    if (pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) == ACLCHECK_OK) return true;
    return std::ranges::all_of(columns, [&](const std::string& name) {
      return pg_attribute_aclcheck(relation, get_attnum(relation, name.c_str()), GetUserId(),
                                   ACL_SELECT) == ACLCHECK_OK;
    });
  });
}

std::unique_ptr<RowFinder> make_row_finder(const RowShape& shape, const Scope& scope) {
  const Oid relation = shape.source().relation();
  // Checks the right to use the schema, as reading the table's name in a query does.
  server([&] { LookupExplicitNamespace(get_namespace_name(get_rel_namespace(relation)), false); });
  std::vector<std::string> names;
  for (std::size_t place = 0; place < shape.columns().size(); ++place) {
    names.push_back(shape.name(place));
  }
  if (server([&] { return is_plain_table(relation, shape); }) &&
      may_read_all_rows(relation, names)) {
    auto finder = std::make_unique<HeapFinder>(shape, scope, std::span(&relation, 1),
                                               GetActiveSnapshot(), Sight::kVisible);
    // The planner knows of more kinds of index.
    if (finder->has_index(kAhead) && finder->has_index(kBack)) return finder;
    finder->close();
  }
  return make_query_finder(shape, scope);
}

std::uint64_t estimate_stored_rows(Relation table) {
  return server([&] {
    BlockNumber pages = 0;
    double rows = 0;
    double visible_share = 0;
    estimate_rel_size(table, nullptr, &pages, &rows, &visible_share);
    return static_cast<std::uint64_t>(std::clamp(rows, 0.0, 1e15));
  });
}

void advise_indexes(const RowShape& shape, const Context& context) {
  const char* name = server([&] { return get_rel_name(shape.source().relation()); });
  context.notice(
      "each check reads all of " + in_quotes(name) + ", since no index serves its source or target",
      shape.index_advice());
}

}  // namespace hccc::pg
