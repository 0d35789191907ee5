#include "cli/commands/baseline_check.hpp"

#include "base/sorting.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

// The baseline's pairs that are still on rings, ascending. Gives a notice if a row has none.
Vector<Edge> known_pairs(const LocalEdges& edges, std::span<const Edge> on_rings,
                         Context& context) {
  const Baseline& baseline = *edges.baseline;
  const Vector<VertexId>& vertices = edges.graph->through();
  Vector<Edge> kept;
  std::uint64_t rows_gone = 0;
  std::string example;
  for (std::size_t first = 0, pair = 0; first < baseline.rows.size(); first = pair) {
    const std::size_t kept_before = kept.size();
    for (; pair < baseline.rows.size() && baseline.rows[pair] == baseline.rows[first]; ++pair) {
      const Edge edge{vertices.at(2 * pair), vertices.at(2 * pair + 1)};
      if (std::ranges::binary_search(on_rings, edge)) kept.push_back(edge);
    }
    if (kept.size() == kept_before && rows_gone++ == 0)
      example = shown(baseline.ids[2 * first]) + " -> " + shown(baseline.ids[2 * first + 1]);
  }
  if (rows_gone > 0) {
    context.notice(
        {notice_kind::kStaleBaseline,
         "old rings are gone, and the baseline can shrink by " + counted(rows_gone, "row") +
             ", such as " + example,
         "Once the check passes, write it again with `hccc rows`, so that they cannot come back."});
  }
  interruptible_sort(kept, context);
  return kept;
}

}  // namespace

Ring find_new_ring(const LocalEdges& edges, const Input& input, Context& context) {
  const Ledger& ledger = *input.ledger;
  Vector<RowNumber> rows = ask_rows(input, edges.graph->analysis(), context);
  Vector<Edge> on_rings;
  for (const RowNumber row : rows) on_rings.push_back(ledger.edge(row));
  interruptible_sort(on_rings, context);

  const Vector<Edge> known = known_pairs(edges, on_rings, context);
  std::erase_if(rows,
                [&](RowNumber row) { return std::ranges::binary_search(known, ledger.edge(row)); });
  if (rows.empty()) return {};
  const Buffer<VertexId> place = places_in_order(*input.ids, context);
  const auto key = [&](RowNumber row) {
    return std::tuple(place[ledger.edge(row).source], place[ledger.edge(row).target],
                      ledger.group(row));
  };
  const RowNumber first = std::ranges::min(rows, [&](RowNumber a, RowNumber b) {
    return key(a) != key(b) ? key(a) < key(b) : ledger.shown_before(a, b);
  });
  Ring ring = ask_closes(input, first, {}, edges.graph->analysis(), context);
  if (ring.vertices.empty()) throw std::logic_error("a ring row closes no ring");
  return ring;
}

}  // namespace hccc::cli
