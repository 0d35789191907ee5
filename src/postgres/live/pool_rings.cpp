#include "postgres/live/pool_rings.hpp"

#include "api/questions.hpp"
#include "postgres/live/index_walk.hpp"

namespace hccc::pg {
namespace {

constexpr RowNumber kNewRow = 0;

// `rows` are the others that it may hold.
Vector<RowNumber> ring_among(Vector<RowNumber> rows, std::uint32_t most_hops, const RowPool& pool,
                             SqlCall& call) {
  Analysis analysis = call.analysis;
  analysis.k = most_hops;
  rows.insert(rows.begin(), kNewRow);
  return ring_of_first_row(std::move(rows), pool, analysis, call.context);
}

// No ring is shorter than the shortest way back from the row's target to its source. The engine
// gets the rows on ways of that length first, and longer ones only if those make no ring.
// Sets `began_to_load` before it reads the whole table.
Vector<RowNumber> search_ring(RowView new_row, const StringList& ignored, RowFinder& finder,
                              RowPool& pool, SqlCall& call, IndexWalk::Alternative alternative,
                              bool& began_to_load) {
  const std::int64_t min_length = call.analysis.min_length;
  if (!pool.add(new_row)) return {};
  pool.settle();
  const auto [source, target] = pool.edge(kNewRow);
  const IndexWalk::Ends ends{
      {target}, {source}, ignored_vertices(ignored, pool), min_length <= 2, alternative};
  if (std::ranges::count(ends.avoided, source) + std::ranges::count(ends.avoided, target) > 0)
    return {};
  if (source == target)
    return min_length == 1 ? ring_among({}, 1, pool, call) : Vector<RowNumber>();

  // Hops are those of the way back from here on.
  const auto most = static_cast<std::uint32_t>(
      std::min<std::int64_t>(call.analysis.k.value_or(kMaxVertices), kMaxVertices) - 1);
  IndexWalk walk(finder, pool, ends, call.context);
  const auto load = [&] {
    began_to_load = true;
    walk.load();
  };
  if (!walk.gather_shortest(most)) load();
  std::uint32_t hops = walk.shortest();
  // The finder has seen to `per`, so without these two rules any way back makes a ring.
  const Options& options = call.analysis.options;
  if (hops <= most && !options.has("time") && !options.has("tolerance")) {
    Vector<RowNumber> way = walk.rows_of_first_path();
    // The engine only chooses among the rows of a hop, and skips a row for its values.
    if (way.size() != hops || pool.has_values())
      return ring_among(std::move(way), hops + 1, pool, call);
    way.insert(way.begin(), kNewRow);
    return way;
  }
  while (hops <= most) {
    if (!walk.gather(hops)) load();
    Vector<RowNumber> ring = ring_among(walk.rows_within(hops), hops + 1, pool, call);
    const bool saw_all = hops == most || (walk.is_complete() && hops >= pool.vertex_count());
    if (!ring.empty() || saw_all) return ring;
    hops = std::min(hops < 8 ? hops + 1 : 2 * hops, most);
  }
  return {};
}

}  // namespace

Vector<RowNumber> closing_ring(RowView new_row, const StringList& ignored, RowFinder& finder,
                               RowPool& pool, SqlCall& call) {
  Vector<RowNumber> ring;
  bool began_to_load = false;
  const auto search = [&](IndexWalk::Alternative alternative) {
    ring = search_ring(new_row, ignored, finder, pool, call, alternative, began_to_load);
  };
  // Where the whole table does not fit, the rows that its indexes lead to still may.
  const auto can_walk_instead = [&] { return began_to_load && finder.has_any_index(); };
  if (fits_in_memory([&] { search(IndexWalk::Alternative::kLoad); }, can_walk_instead)) return ring;
  pool.clear();
  search(IndexWalk::Alternative::kNone);
  return ring;
}

Vector<RowNumber> ring_of_first_row(Vector<RowNumber> rows, const RowPool& pool,
                                    const Analysis& analysis, Context& context) {
  const RowNumber first = rows[0];
  const Input input = pool.input(rows, analysis, context);
  if (rows.empty() || rows[0] != first) return {};
  Vector<RowNumber> ring = ask_closes(input, 0, {}, analysis, context).rows;
  for (RowNumber& row : ring) row = rows[row];
  return ring;
}

Vector<RowNumber> rows_on_rings(Vector<RowNumber> rows, const RowPool& pool, Analysis analysis,
                                Host host) {
  analysis.question = kRows;
  host.notice = {};
  Context context(std::move(host));
  Vector<RowNumber> found = ask_rows(pool.input(rows, analysis, context), analysis, context);
  for (RowNumber& row : found) row = rows[row];
  return found;
}

// The server's own error would quote the id, which a guard's writer may not be allowed to see.
Vector<VertexId> ignored_vertices(const StringList& ignored, RowPool& pool) {
  try {
    return pool.vertices_of(ignored);
  } catch (const ServerError&) {
    rethrow_replacing(
        {ERRCODE_DATA_EXCEPTION, ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION,
         ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION},
        Error("22P02", "the ids of the tracked cover do not fit the source and target columns",
              "Name a cover of the same kind of ids, or refresh this one with fresh => true."));
  }
}

}  // namespace hccc::pg
