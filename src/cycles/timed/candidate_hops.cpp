#include "cycles/timed/candidate_hops.hpp"

#include "graph/components.hpp"

namespace hccc {
namespace {

// The positions in `rows`, which are in time order, at which a block starts.
Vector<std::uint32_t> block_starts(const Ledger& ledger, std::span<const RowNumber> rows,
                                   Context& context) {
  Meter meter(context);
  Vector<std::uint32_t> starts;
  Decimal end;
  for (std::uint32_t i = 0; i < rows.size(); ++i) {
    const Decimal time = ledger.times()[rows[i]];
    meter.add(8);
    if (i > 0 && compare(time, end) <= 0) continue;
    starts.push_back(i);
    end = time.is_finite() ? time + ledger.rule().window.value() : time;
  }
  return starts;
}

// All slabs are solved as one graph, in which each has its own copies of the vertices. Returns the
// number of copies. A slab starts with every second block.
VertexId copy_into_slabs(const Ledger& ledger, std::span<const RowNumber> rows,
                         std::span<const std::uint32_t> starts, unsigned parity,
                         VertexId vertex_count, std::span<Edge> copied, Meter& meter) {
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
  for (std::size_t i = 0, block = parity; i < rows.size(); ++i) {
    if (block < starts.size() && i == starts[block]) {
      slab_start = copies;
      block += 2;
    }
    const Edge edge = ledger.edge(rows[i]);
    copied[i] = {copy_of(edge.source), copy_of(edge.target)};
    meter.add(2);
  }
  check_vertex_count(copies);
  return copies;
}

// Keeps the self-loops, and the rows that are inside a strong component of a slab.
void drop_acyclic_rows(const Ledger& ledger, Vector<RowNumber>& rows, VertexId vertex_count,
                       Context& context) {
  ledger.times().sort(rows, context);
  const Vector<std::uint32_t> starts = block_starts(ledger, rows, context);
  Meter meter(context);
  Buffer<Edge> copied(rows.size());
  Buffer<std::uint8_t> is_cyclic(rows.size());
  for (const unsigned parity : {0, 1}) {
    const VertexId copies =
        copy_into_slabs(ledger, rows, starts, parity, vertex_count, copied, meter);
    context.begin_phase("finding components in each period", copies);
    const auto produce = [&](std::size_t /*part*/, auto emit) {
      for (const Edge edge : copied) {
        emit(edge.source, edge.target);
        meter.add(1);
      }
    };
    const Buffer<VertexId> component =
        strong_components(group_edges(copies, 1, context, produce), context);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto [source, target] = copied[i];
      const bool together = component[source] == component[target];
      if (together && (component[source] != kNoComponent || source == target)) is_cyclic[i] = 1;
      meter.add(1);
    }
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[kept] = rows[i];
    kept += is_cyclic[i];
    meter.add(1);
  }
  rows.resize(kept);
}

// Reorders `rows`, which are those of the hops.
void set_bands(Vector<Hop>& hops, Band Hop::*band, const NumberColumn& column,
               std::span<RowNumber> rows, const Radius& radius, Context& context) {
  Meter meter(context);
  Buffer<HopIndex> hop_of_row(column.size());
  for (HopIndex i = 0; i < hops.size(); ++i) {
    hop_of_row[hops[i].row] = i;
    meter.add(1);
  }
  const Vector<Band> bands = sort_into_bands(column, rows, radius, context);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    hops[hop_of_row[rows[i]]].*band = bands[i];
    meter.add(1);
  }
}

}  // namespace

Vector<Hop> candidate_hops(const Ledger& ledger, VertexId vertex_count, bool keep_loops,
                           Context& context) {
  const TimeRule& rule = ledger.rule();
  context.begin_phase("ordering rows", 0);
  Meter meter(context);
  Vector<RowNumber> rows;
  rows.reserve(ledger.size());
  for (RowNumber row = 0; row < ledger.size(); ++row) {
    if (keep_loops || ledger.edge(row).source != ledger.edge(row).target) rows.push_back(row);
    meter.add(1);
  }
  if (rule.window) drop_acyclic_rows(ledger, rows, vertex_count, context);

  context.begin_phase("ranking times and amounts", 0);
  Vector<Hop> hops;
  hops.reserve(rows.size());
  for (const RowNumber row : rows) {
    hops.push_back({ledger.edge(row).source, ledger.edge(row).target, {}, {}, row});
    meter.add(2);
  }
  const Radius window = [&](const Decimal& /*time*/) { return rule.window.value(); };
  const Radius tolerance = [&](const Decimal& amount) {
    return (amount.is_negative() ? -amount : amount) * rule.tolerance.value();
  };
  if (rule.ordered) {
    set_bands(hops, &Hop::time, ledger.times(), rows, rule.window ? window : Radius(), context);
  }
  if (rule.tolerance) set_bands(hops, &Hop::amount, ledger.amounts(), rows, tolerance, context);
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
