#include "postgres/guard/table_check.hpp"

#include "base/names.hpp"
#include "base/sorting.hpp"
#include "postgres/guard/guard_rights.hpp"
#include "postgres/guard/guarded_tables.hpp"
#include "postgres/guard/heap_finder.hpp"
#include "postgres/live/pool_rings.hpp"

extern "C" {
#include <access/relation.h>
#include <catalog/pg_inherits.h>
#include <storage/lmgr.h>
#include <utils/snapmgr.h>
}

namespace hccc::pg {
namespace {

constexpr const char* kLeaveUnchecked =
    R"(create the guard with "check_existing": false, which leaves the rows unchecked.)";

void read_tables(const RowShape& shape, std::span<const Oid> tables, RowPool* pool) {
  HeapFinder finder(shape, {}, tables, {.snapshot = GetActiveSnapshot(), .has_pending = false});
  if (pool != nullptr) {
    finder.fetch_all([&](const RowView& row) { pool->add(row); });
    pool->settle();
  }
  finder.close();
}

Vector<RowNumber> rows_that_count(const GuardSetup& setup, RowPool& pool, Context& context) {
  const Vector<VertexId> ignored = ignored_vertices(setup.ignored_ids(), pool);
  Vector<bool> is_ignored(pool.vertex_count());
  for (const VertexId v : ignored) is_ignored[v] = true;
  Vector<RowNumber> rows = numbers_below(pool.size(), context);
  Meter meter(context);
  std::erase_if(rows, [&](RowNumber row) {
    meter.add(1);
    return is_ignored[pool.edge(row).source] || is_ignored[pool.edge(row).target];
  });
  return rows;
}

// So that the error does not depend on the order of the rows.
RowNumber row_with_lowest_ids(Vector<RowNumber> rows, const RowPool& pool, Context& context) {
  for (const auto end : {&Edge::source, &Edge::target}) {
    Vector<bool> is_listed(pool.vertex_count());
    Vector<VertexId> ends;
    Meter meter(context);
    for (const RowNumber row : rows) {
      meter.add(1);
      const VertexId v = pool.edge(row).*end;
      if (!is_listed[v]) ends.push_back(v);
      is_listed[v] = true;
    }
    pool.ids().space().sort(ends);
    std::erase_if(rows, [&](RowNumber row) { return pool.edge(row).*end != ends[0]; });
  }
  return rows[0];
}

// The detail of the error, if a row of `arrived` is on a ring.
std::optional<std::string> find_arrived_ring(GuardSetup& setup, std::span<const Oid> arrived,
                                             std::span<const Oid> others) {
  Context& context = setup.call.context;
  RowPool pool(*setup.table, setup.shape, context);
  read_tables(setup.shape, arrived, &pool);
  const RowNumber arrived_count = pool.size();
  read_tables(setup.shape, others, arrived_count > 0 ? &pool : nullptr);
  Vector<RowNumber> rows = rows_on_rings(rows_that_count(setup, pool, context), pool,
                                         setup.call.analysis, backend_host({}));
  const auto arrived_end = std::ranges::lower_bound(rows, arrived_count);
  if (arrived_end == rows.begin()) return std::nullopt;
  const RowNumber first = row_with_lowest_ids({rows.begin(), arrived_end}, pool, context);
  std::iter_swap(rows.begin(), std::ranges::lower_bound(rows, first));
  const Vector<RowNumber> ring =
      ring_of_first_row(std::move(rows), pool, setup.call.analysis, context);
  if (ring.empty()) throw std::logic_error("a ring row is on no ring");
  return ring_detail(ring, pool);
}

void refuse_rows(const StoredTrigger& guard, Oid arrived, const std::string& detail) {
  server([&] {
    Relation table = relation_open(guard.table, NoLock);
    const bool is_all = arrived == guard.table;
    ereport(
        ERROR, errcode(ERRCODE_CHECK_VIOLATION),
        errmsg_internal(R"(rows of relation "%s" are on a ring, which "%s" forbids)",
                        get_rel_name(arrived), guard.name),
        errdetail_internal("%s", detail.c_str()),
        errhint("First break each ring, as by removing the edges that hccc_edge_cover returns.%s%s",
                is_all ? " Or " : "", is_all ? kLeaveUnchecked : ""),
        errtableconstraint(table, guard.name));
  });
}

}  // namespace

void lock_out_writers(Oid table) {
  server([&] {
    LockRelationOid(table, ShareRowExclusiveLock);
    find_all_inheritors(table, ShareRowExclusiveLock, nullptr);
  });
}

void check_tables(GuardSetup& setup, Oid arrived) {
  const StoredTrigger& guard = setup.guard;
  if (arrived != InvalidOid) lock_out_writers(guard.table);
  // The transaction's own may be older than the lock.
  server([] { PushActiveSnapshot(GetLatestSnapshot()); });
  std::vector<Oid> tables =
      GuardedTables(setup.shape, guard.table, GetActiveSnapshot()).with_rows_for({});
  std::optional<std::string> ring;
  if (arrived == InvalidOid) {
    read_tables(setup.shape, tables, nullptr);
  } else {
    const List* below = server([&] { return find_all_inheritors(arrived, NoLock, nullptr); });
    const auto others = std::partition(tables.begin(), tables.end(),
                                       [&](Oid table) { return list_member_oid(below, table); });
    try {
      ring = find_arrived_ring(setup, {tables.begin(), others}, {others, tables.end()});
    } catch (const OverMemoryCap& error) {
      throw Error(error.code(),
                  "cannot check the rows for " + in_quotes(guard.name) + ": " + error.what(),
                  std::string("Raise that limit. Or ") + kLeaveUnchecked);
    }
  }
  server([] { PopActiveSnapshot(); });
  if (ring) refuse_rows(guard, arrived, *ring);
}

}  // namespace hccc::pg
