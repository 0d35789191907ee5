#include "cli/commands/baseline_check.hpp"

#include "base/sorting.hpp"
#include "files/text.hpp"

namespace hccc::cli {
namespace {

// One reading of a baseline, beside the pairs that are on rings now.
struct PairMatch {
  // Those of its pairs that still are, ascending.
  Vector<Edge> kept;
  std::uint64_t rows_gone = 0;
  std::size_t first_pair_gone = 0;
};

PairMatch match_pairs(const LocalEdges& edges, std::size_t first, std::size_t end,
                      std::span<const Edge> on_rings, Context& context) {
  const Vector<std::uint64_t>& rows = edges.baseline->rows;
  const Vector<VertexId>& vertices = edges.graph->through();
  PairMatch match;
  while (first < end) {
    const std::size_t kept_before = match.kept.size();
    std::size_t pair = first;
    for (; pair < end && rows[pair] == rows[first]; ++pair) {
      const Edge edge{vertices.at(2 * pair), vertices.at(2 * pair + 1)};
      if (std::ranges::binary_search(on_rings, edge)) match.kept.push_back(edge);
    }
    if (match.kept.size() == kept_before && match.rows_gone++ == 0) match.first_pair_gone = first;
    first = pair;
  }
  interruptible_sort(match.kept, context);
  return match;
}

void report_gone_rows(const PairMatch& match, const Baseline& baseline, Context& context) {
  if (match.rows_gone == 0) return;
  const std::size_t at = 2 * match.first_pair_gone;
  context.notice(
      {notice_kind::kStaleBaseline,
       "old rings are gone, and the baseline can shrink by " + counted(match.rows_gone, "row") +
           ", such as " + shown(baseline.ids[at]) + " -> " + shown(baseline.ids[at + 1]),
       "Once the check passes, write it again with `hccc rows`, so that they cannot come "
       "back."});
}

}  // namespace

Ring find_new_ring(const LocalEdges& edges, const Input& input, Context& context) {
  const Ledger& ledger = *input.ledger;
  const Baseline& baseline = *edges.baseline;
  Vector<RowNumber> rows = ask_rows(input, edges.graph->inquiry(), context);
  Vector<Edge> on_rings;
  for (const RowNumber row : rows) on_rings.push_back(ledger.edge(row));
  interruptible_sort(on_rings, context);

  PairMatch match = match_pairs(edges, 0, baseline.second_reading, on_rings, context);
  PairMatch second =
      match_pairs(edges, baseline.second_reading, baseline.rows.size(), on_rings, context);
  if (second.kept.size() > match.kept.size()) match = std::move(second);
  report_gone_rows(match, baseline, context);

  std::erase_if(rows, [&](RowNumber row) {
    return std::ranges::binary_search(match.kept, ledger.edge(row));
  });
  if (rows.empty()) return {};
  const Buffer<VertexId> place = places_in_order(*input.ids, context);
  const auto key = [&](RowNumber row) {
    return std::tuple(place[ledger.edge(row).source], place[ledger.edge(row).target],
                      ledger.group(row));
  };
  const RowNumber first = std::ranges::min(rows, [&](RowNumber a, RowNumber b) {
    return key(a) != key(b) ? key(a) < key(b) : ledger.shown_before(a, b);
  });
  Ring ring = ask_closes(input, first, {}, edges.graph->inquiry(), context);
  if (ring.vertices.empty()) throw std::logic_error("a ring row closes no ring");
  return ring;
}

}  // namespace hccc::cli
