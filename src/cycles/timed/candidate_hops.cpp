#include "cycles/timed/candidate_hops.hpp"

#include "base/flagged.hpp"
#include "base/sorting.hpp"
#include "cycles/timed/temporal_paths.hpp"
#include "graph/components.hpp"

namespace hccc {
namespace {

// Rows in time order lie all over the ledger.
constexpr std::size_t kAhead = 16;
constexpr std::uint32_t kShortWay = 8;

// Where pairs of blocks start in `rows`: those that start at even blocks, and at odd ones.
std::array<Vector<std::uint32_t>, 2> block_pair_starts(const Ledger& ledger, const RowRule& rule,
                                                       std::span<const RowNumber> rows,
                                                       Meter& meter) {
  std::array<Vector<std::uint32_t>, 2> starts;
  Decimal end;
  for (std::uint32_t i = 0, block = 0; i < rows.size(); ++i) {
    meter.add(8);
    if (rule.window && i + kAhead < rows.size()) ledger.times().prefetch(rows[i + kAhead]);
    const bool new_group = i == 0 || ledger.group(rows[i]) != ledger.group(rows[i - 1]);
    if (new_group) {
      starts[1].push_back(i);
      block = 0;
    } else if (!rule.window || compare(ledger.times()[rows[i]], end) <= 0) {
      continue;
    }
    starts[block++ % 2].push_back(i);
    if (rule.window) end = ledger.times()[rows[i]];
    if (rule.window && end.is_finite()) end = end + *rule.window;
  }
  return starts;
}

// All pairs of blocks are solved as one graph, in which each has its own copies of the vertices.
// Returns the number of copies.
VertexId copy_into_block_pairs(const Ledger& ledger, std::span<const RowNumber> rows,
                               std::span<const std::uint32_t> starts, VertexId vertex_count,
                               std::span<Edge> copied, Meter& meter) {
  Buffer<VertexId> copy_plus_one(vertex_count);
  VertexId copies = 0;
  VertexId first_copy = 0;
  const auto copy_of = [&](VertexId v) {
    // Without a branch, which could not be predicted.
    const VertexId is_new = copy_plus_one[v] <= first_copy ? 1 : 0;
    copies += is_new;
    copy_plus_one[v] = std::max(copy_plus_one[v], copies * is_new);
    return copy_plus_one[v] - 1;
  };
  // In a loop of its own, where the reads overlap.
  for (std::size_t i = 0; i < rows.size(); ++i) {
    copied[i] = ledger.edge(rows[i]);
    meter.add(1);
  }
  for (std::size_t i = 0, pair = 0; i < rows.size(); ++i) {
    if (pair < starts.size() && i == starts[pair]) {
      first_copy = copies;
      ++pair;
    }
    copied[i] = {copy_of(copied[i].source), copy_of(copied[i].target)};
    meter.add(2);
  }
  check_vertex_count(copies);
  return copies;
}

void rank_times(const Ledger& ledger, const RowRule& rule, Vector<Hop>& hops, HopRule& ranked,
                Meter& meter) {
  const bool has_bands = rule.window || rule.grouped;
  Vector<RowNumber> distinct;
  for (std::size_t begin = 0, end = 0; begin < hops.size(); begin = end) {
    const auto first = static_cast<Rank>(ranked.times.size());
    distinct.assign(1, hops[begin].row);
    for (; end < hops.size() && ledger.group(hops[end].row) == ledger.group(hops[begin].row);
         ++end) {
      const RowNumber row = hops[end].row;
      if (rule.timed && end + kAhead < hops.size()) ledger.times().prefetch(hops[end + kAhead].row);
      meter.add(1);
      if (rule.timed && ledger.times().is_less(distinct.back(), row, meter))
        distinct.push_back(row);
      hops[end].time = static_cast<Time>(first + distinct.size() - 1);
    }
    if (rule.window) {
      add_window_bands(ledger.times(), distinct, *rule.window, ranked.times, meter);
    } else if (has_bands) {
      const std::size_t size = first + distinct.size();
      ranked.times.resize(size, {first, static_cast<Rank>(size - 1)});
    }
  }
}

// The amounts that may come before each, as one band from the lowest to the highest of them.
Vector<Band> reversed_bands(std::span<const Band> bands, Meter& meter) {
  const auto count = static_cast<Rank>(bands.size());
  Vector<Band> reversed(count);
  for (Rank before = 0, rank = 0; rank < count; ++rank) {
    while (bands[before].high < rank) ++before;
    reversed[rank].low = before;
    meter.add(1);
  }
  for (Rank before = count - 1, rank = count; rank-- > 0;) {
    while (bands[before].low > rank) --before;
    reversed[rank].high = before;
    meter.add(1);
  }
  return reversed;
}

void rank_amounts(const Ledger& ledger, const Tolerance& tolerance, Vector<Hop>& hops,
                  HopRule& ranked, Context& context) {
  Meter meter(context);
  Vector<RowNumber> rows(hops.size());
  for (std::size_t i = 0; i < hops.size(); ++i) {
    rows[i] = hops[i].row;
    meter.add(1);
  }
  ledger.amounts().sort(rows, context);
  Buffer<Rank> rank_of_row(ledger.size());
  // The start of `rows` becomes one row for each distinct amount.
  Rank last = 0;
  for (const RowNumber row : rows) {
    if (ledger.amounts().is_less(rows[last], row, meter)) rows[++last] = row;
    rank_of_row[row] = last;
  }
  Vector<Band>& bands = ranked.amounts[kForward];
  add_tolerance_bands(ledger.amounts(), std::span(rows).first(last + 1), tolerance, bands, meter);
  ranked.amounts[kBackward] = reversed_bands(bands, meter);
  std::uint64_t near = 0;
  for (Hop& hop : hops) {
    hop.amount = rank_of_row[hop.row];
    near += bands[hop.amount].high - bands[hop.amount].low + 1;
    meter.add(2);
  }
  ranked.amount_share = static_cast<double>(near) / static_cast<double>(hops.size()) / (last + 1);
}

// Those that could be a hop by themselves, by group and time.
Vector<RowNumber> rows_in_order(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                                CycleRule lengths, Context& context) {
  context.begin_phase("ordering rows", 0);
  Meter meter(context);
  std::erase_if(rows, [&](RowNumber row) {
    meter.add(1);
    return (lengths.min_length > 1 && ledger.edge(row).source == ledger.edge(row).target) ||
           (rule.tolerance && !ledger.amounts().is_known(row));
  });
  if (rule.timed) ledger.times().sort(rows, context);
  if (rule.grouped) {
    sort_by_key(
        rows, [&](RowNumber row) { return ledger.group(row); }, context);
  }
  return rows;
}

// With `only_if_sparse`, dense blocks are left alone, since nearly all their rows would stay.
void drop_acyclic_rows(const Ledger& ledger, const RowRule& rule, Vector<RowNumber>& rows,
                       VertexId vertex_count, bool only_if_sparse, Context& context) {
  Meter meter(context);
  const std::array<Vector<std::uint32_t>, 2> starts = block_pair_starts(ledger, rule, rows, meter);
  Buffer<Edge> copied(rows.size());
  Buffer<std::uint8_t> is_cyclic(rows.size());
  for (std::size_t parity = 0; parity < (rule.window ? 2 : 1); ++parity) {
    const VertexId copies =
        copy_into_block_pairs(ledger, rows, starts[parity], vertex_count, copied, meter);
    if (only_if_sparse && parity == 0 && rows.size() > 4 * std::size_t{copies}) return;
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
      is_cyclic[i] |= together && (component[source] != kNoComponent || source == target) ? 1 : 0;
      meter.add(1);
    }
  }
  keep_flagged(rows, is_cyclic, meter);
}

}  // namespace

HopSet candidate_hops(const Ledger& ledger, const RowRule& rule, Vector<RowNumber> rows,
                      CycleRule lengths, VertexId vertex_count, Context& context) {
  rows = rows_in_order(ledger, rule, std::move(rows), lengths, context);
  // A search that may go far must not wander through the acyclic part of the graph.
  if (rule.window || rule.grouped || (rule.restricts() && lengths.hop_limit > kShortWay)) {
    drop_acyclic_rows(ledger, rule, rows, vertex_count, lengths.hop_limit <= kShortWay, context);
  }
  context.begin_phase("ranking times and amounts", 0);
  Meter meter(context);
  Vector<Hop> hops;
  hops.reserve(rows.size());
  for (const RowNumber row : rows) {
    hops.push_back({ledger.edge(row).source, ledger.edge(row).target, 0, 0, row});
    meter.add(2);
  }
  rows = Vector<RowNumber>();
  const auto ranked = std::make_shared<HopRule>();
  ranked->ordered = rule.timed && !rule.any_order;
  ranked->strict = rule.strict;
  if (rule.timed || rule.grouped) rank_times(ledger, rule, hops, *ranked, meter);
  HopSet set{std::move(hops), ranked};
  if (ranked->ordered) drop_hops_without_return(set, lengths, vertex_count, context);
  if (rule.tolerance && !set.hops.empty())
    rank_amounts(ledger, *rule.tolerance, set.hops, *ranked, context);
  return set;
}

}  // namespace hccc
