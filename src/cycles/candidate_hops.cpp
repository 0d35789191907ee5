#include "cycles/candidate_hops.hpp"

#include "graph/components.hpp"
#include "graph/sorting.hpp"

namespace hccc {
namespace {

// Marks the rows that are inside a strong component of their slab. A slab starts with every second
// block, and all slabs are solved as one graph in which each has its own copies of the vertices.
void mark_cyclic_rows(std::span<const Edge> edges, std::span<const Band> times, unsigned parity,
                      VertexId vertex_count, Buffer<std::uint8_t>& is_cyclic, Context& context) {
  Meter meter(context);
  Buffer<VertexId> copy_plus_one(vertex_count);
  VertexId copies = 0;
  VertexId slab_start = 0;
  const auto copy_of = [&](VertexId v) {
    // Without a branch, which could not be predicted.
    const VertexId is_new = copy_plus_one[v] <= slab_start ? 1 : 0;
    copies += is_new;
    copy_plus_one[v] = std::max(copy_plus_one[v], copies * is_new);
    return copy_plus_one[v] - 1;
  };
  Buffer<Edge> copied(edges.size());
  for (std::size_t i = 0, block_start = 0, block = 0; i < edges.size(); ++i) {
    if (times[i].rank > times[block_start].high) {
      block_start = i;
      if (++block % 2 == parity) slab_start = copies;
    }
    copied[i] = {copy_of(edges[i].source), copy_of(edges[i].target)};
    meter.add(2);
  }
  check_vertex_count(copies);
  const Buffer<VertexId> component =
      strong_components(group_edges(copies, 1, context,
                                    [&](std::size_t /*part*/, auto emit) {
                                      for (const Edge edge : copied) {
                                        emit(edge.source, edge.target);
                                        meter.add(1);
                                      }
                                    }),
                        context);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const VertexId label = component[copied[i].source];
    if (label != kNoComponent && label == component[copied[i].target]) is_cyclic[i] = 1;
    meter.add(1);
  }
}

void add_amount_bands(Vector<Hop>& hops, const Ledger& ledger, Context& context) {
  Meter meter(context);
  Buffer<HopIndex> hop_of_row(ledger.size());
  Buffer<RowNumber> rows(hops.size());
  for (HopIndex i = 0; i < hops.size(); ++i) {
    rows[i] = hops[i].row;
    hop_of_row[rows[i]] = i;
    meter.add(1);
  }
  const Decimal tolerance = ledger.rule().tolerance.value();
  const Vector<Band> bands = sort_into_bands(
      ledger.amounts(), rows,
      [&](const Decimal& amount) { return (amount.is_negative() ? -amount : amount) * tolerance; },
      context);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    hops[hop_of_row[rows[i]]].amount = bands[i];
    meter.add(1);
  }
}

}  // namespace

Vector<Hop> candidate_hops(const Ledger& ledger, VertexId vertex_count, bool keep_loops,
                           Context& context) {
  context.begin_phase("ordering rows", 0);
  const TimeRule& rule = ledger.rule();
  Meter meter(context);
  Vector<RowNumber> rows = vertex_range(ledger.size(), context);
  Vector<Band> times;
  if (rule.ordered) {
    const Radius window = [&](const Decimal& /*time*/) { return *rule.window; };
    times = sort_into_bands(ledger.times(), rows, rule.window ? window : Radius(), context);
  }
  Buffer<Edge> edges(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    edges[i] = ledger.edge(rows[i]);
    meter.add(2);
  }
  Buffer<std::uint8_t> is_cyclic(rows.size());
  for (unsigned parity = 0; rule.window && parity < 2; ++parity) {
    context.begin_phase("finding components in each period", 0);
    mark_cyclic_rows(edges, times, parity, vertex_count, is_cyclic, context);
  }

  const auto is_kept = [&](std::size_t i) {
    meter.add(2);
    return edges[i].source == edges[i].target ? keep_loops : !rule.window || is_cyclic[i] != 0;
  };
  std::size_t count = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) count += is_kept(i) ? 1 : 0;
  Vector<Hop> hops;
  hops.reserve(count);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!is_kept(i)) continue;
    hops.push_back(
        {edges[i].source, edges[i].target, rule.ordered ? times[i] : Band(), {}, rows[i]});
  }
  if (rule.tolerance) add_amount_bands(hops, ledger, context);
  return hops;
}

EdgeSet edges_of(std::span<const Hop> hops, VertexId vertex_count, Context& context) {
  Meter meter(context);
  EdgeCollector collector(context);
  for (const Hop& hop : hops) {
    collector.add(std::array{hop.source, hop.target});
    collector.compact_if_due(vertex_count);
    meter.add(4);
  }
  return collector.finish(vertex_count);
}

}  // namespace hccc
