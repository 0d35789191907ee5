#include "postgres/live/through.hpp"

#include "postgres/live/index_walk.hpp"

namespace hccc::pg {
namespace {

bool walk_and_read(EdgeTable& table, ReadHooks& hooks, Call& call) {
  const RowShape shape(table, call.inquiry.options);
  const std::unique_ptr<RowFinder> finder = make_row_finder(shape, {});
  RowPool pool(table, shape, call.context);
  StringList ids;
  if (finder->has_index(kAhead) || finder->has_index(kBack)) {
    for (const std::string& id : call.inquiry.options.list("through")) ids.push_back(id);
  }
  const Vector<VertexId> through = pool.vertices_of(ids);
  const auto hops = static_cast<std::uint32_t>(call.inquiry.k.value_or(kMaxVertices));
  IndexWalk walk(*finder, pool, {.from = through, .to = through, .may_give_up = true},
                 call.context);
  const bool has_all = !through.empty() && walk.gather(hops);
  finder->close();
  if (!has_all) return false;
  const Vector<RowNumber> rows = walk.rows_within(hops);
  hooks.scan = pool.scan(rows);
  table.read(hooks);
  return true;
}

}  // namespace

Input load_for_through(EdgeTable& table, ReadHooks hooks, Call& call) {
  const bool may_walk =
      call.inquiry.options.has("through") && table.source().relation() != InvalidOid;
  return may_walk && walk_and_read(table, hooks, call) ? table.finish() : table.load(hooks);
}

}  // namespace hccc::pg
