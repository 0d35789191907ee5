#include "postgres/live/through.hpp"

#include "postgres/finders/row_finder.hpp"
#include "postgres/live/index_walk.hpp"

namespace hccc::pg {
namespace {

bool walk_and_read(EdgeTable& table, ReadHooks& hooks, SqlCall& call) {
  const RowShape shape(table, call.analysis.options);
  const std::unique_ptr<RowFinder> finder = make_query_finder(shape, {});
  RowPool pool(table, shape, call.context);
  StringList ids;
  if (finder->has_any_index()) {
    for (const std::string& id : call.analysis.options.list("through")) ids.push_back(id);
  }
  const Vector<VertexId> through = pool.vertices_of(ids);
  const auto hops = static_cast<std::uint32_t>(call.analysis.k.value_or(kMaxVertices));
  std::optional<Vector<RowNumber>> rows;
  fits_in_memory([&] {
    IndexWalk walk(*finder, pool,
                   {.from = through, .to = through, .alternative = IndexWalk::Alternative::kScan},
                   call.context);
    if (!through.empty() && walk.gather(hops)) rows = walk.rows_within(hops);
  });
  finder->close();
  if (!rows) {
    pool.clear();
    return false;
  }
  hooks.scan = pool.scan(*rows);
  table.read(hooks);
  return true;
}

}  // namespace

Input load_for_through(EdgeTable& table, ReadHooks hooks, SqlCall& call) {
  const bool may_walk = call.analysis.options.has("through") &&
                        !call.analysis.options.has("direction") &&
                        table.source().relation() != InvalidOid && !table.ends().list_end();
  return may_walk && walk_and_read(table, hooks, call) ? table.finish() : table.load(hooks);
}

}  // namespace hccc::pg
