// hccc_closes.
#include "postgres/finders/row_finder.hpp"
#include "postgres/live/pool_rings.hpp"
#include "postgres/live/tracked_vertices.hpp"
#include "postgres/output/ring_writer.hpp"

namespace hccc::pg {
namespace {

Datum required(const Arguments& arguments, const std::string& name) {
  if (const std::optional<Datum> value = arguments.datum(name)) return *value;
  throw Error(sqlstate::kNullNotAllowed, name + " must not be NULL",
              "Pass a table and a row, as in hccc_closes('transfers', to_jsonb(NEW)).");
}

// The table gets the ring's rows and no others.
void write_ring(std::span<const RowNumber> rows, const RowPool& pool, EdgeTable& table,
                ResultSet& result) {
  table.read({.scan = pool.scan(rows)});
  Ring ring;
  for (RowNumber row = 0; row < rows.size(); ++row) {
    ring.rows.push_back(row);
    ring.vertices.push_back(table.ledger().edge(row).source);
  }
  RingWriter writer(table, TEXTOID);
  result.add([&] {
    return std::array<Field, 3>{Int32GetDatum(static_cast<int32>(rows.size())), writer.array(ring),
                                writer.hops(ring)};
  });
}

}  // namespace

HCCC_FUNCTION(hccc_closes) {
  SqlCall call(fcinfo, kCloses);
  const Oid relation = DatumGetObjectId(required(call.arguments, "edges"));
  EdgeTable table(call, RowSource::of_relation(relation));
  table.ends().refuse_statement();
  const RowShape shape(table, call.analysis.options);
  const std::optional<RowView> new_row = read_new_row(required(call.arguments, "new_row"), shape);
  const StringList ignored =
      tracked_vertices(call.analysis.options, {fcinfo->flinfo->fn_oid, GetUserId()});
  ResultSet result(fcinfo);
  if (!new_row) return 0;
  const std::optional<Scope> scope = scope_of(*new_row, shape, table.ledger().rule());
  if (!scope) return 0;

  const std::unique_ptr<RowFinder> finder = make_query_finder(shape, *scope);
  // A query that checks many rows is told once.
  void*& was_advised = fcinfo->flinfo->fn_extra;
  if (!finder->has_any_index() && was_advised == nullptr) {
    was_advised = fcinfo->flinfo;
    advise_indexes(shape, call.context);
  }
  RowPool pool(table, shape, call.context);
  const Vector<RowNumber> ring = closing_ring(*new_row, ignored, *finder, pool, call);
  finder->close();
  if (!ring.empty()) write_ring(ring, pool, table, result);
  return 0;
}

}  // namespace hccc::pg
