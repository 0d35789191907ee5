#include "postgres/live/pool_rings.hpp"

#include "api/questions.hpp"

namespace hccc::pg {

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
