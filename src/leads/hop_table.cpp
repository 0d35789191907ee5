#include "leads/hop_table.hpp"

#include <cmath>

#include "base/sorting.hpp"
#include "graph/components.hpp"

namespace hccc {
namespace {

std::uint64_t two_part_key(std::uint32_t major, std::uint32_t minor) {
  return std::uint64_t{major} << 32 | minor;
}

// By the ledger's row, its ends in the table's numbers.
struct NumberedEnds {
  Buffer<Edge> edges;
  VertexId vertex_count = 0;
};

NumberedEnds number_by_id(const Ledger& ledger, const IdSpace& ids, Context& context) {
  Meter meter(context);
  const Buffer<VertexId> place = places_in_order(ids, context);
  NumberedEnds ends{Buffer<Edge>(ledger.size()), ids.size()};
  for (RowNumber row = 0; row < ledger.size(); ++row) {
    ends.edges[row] = {place[ledger.edge(row).source], place[ledger.edge(row).target]};
    meter.add(2);
  }
  return ends;
}

// Gives each group its own vertices.
void split_by_group(const Ledger& ledger, NumberedEnds& ends, Context& context) {
  Meter meter(context);
  const auto end_at = [&](std::uint32_t i) -> VertexId& {
    return i % 2 == 0 ? ends.edges[i / 2].source : ends.edges[i / 2].target;
  };
  const auto key = [&](std::uint32_t i) { return two_part_key(ledger.group(i / 2), end_at(i)); };
  Vector<std::uint32_t> order = numbers_below(2 * ledger.size(), context);
  sort_by_key(order, key, context);
  ends.vertex_count = 0;
  std::uint64_t last = 0;
  for (const std::uint32_t i : order) {
    if (ends.vertex_count == 0 || key(i) != last) check_vertex_count(ends.vertex_count++);
    last = key(i);
    end_at(i) = ends.vertex_count - 1;
    meter.add(4);
  }
}

// Calls `visit` with each longest run of hops that are `alike`.
template <class Alike, class Visit>
void for_each_run(std::span<RankedHop> hops, Meter& meter, Alike alike, Visit visit) {
  for (std::size_t begin = 0, end = 0; begin < hops.size(); begin = end) {
    for (; end < hops.size() && alike(hops[begin], hops[end]); ++end) meter.add(1);
    visit(hops.subspan(begin, end - begin));
  }
}

// Takes the rows that are not self-loops, and leaves `pair_rows` to be filled in.
HopTable ranked_hops(const Ledger& ledger, const NumberedEnds& ends, Context& context) {
  Meter meter(context);
  Vector<RowNumber> rows = numbers_below(ledger.size(), context);
  std::erase_if(rows, [&](RowNumber row) {
    meter.add(1);
    return ends.edges[row].source == ends.edges[row].target;
  });
  const auto pair_of = [&](RowNumber row) {
    return two_part_key(ends.edges[row].source, ends.edges[row].target);
  };
  Vector<RowNumber> by_pair = rows;
  RankedColumn times;
  RankedColumn amounts;
  context.parallel(context.lanes_for(rows.size()), 3, [&](std::size_t task, unsigned /*lane*/) {
    if (task == 0) amounts = rank_by_amount(ledger, rows, context);
    if (task == 1) times = rank_by_time(ledger, rows, context);
    if (task == 2) sort_by_key(by_pair, pair_of, context);
  });
  rows = std::move(by_pair);

  HopTable table{Buffer<RankedHop>(rows.size()),
                 Buffer<float>(ends.vertex_count),
                 {ledger.rule().strict, std::move(times.nearness), std::move(amounts.nearness)}};
  table.negative_ranks = amounts.negative_ranks;
  for (HopNumber hop = 0; hop < rows.size(); ++hop) {
    const RowNumber row = rows[hop];
    const Edge edge = ends.edges[row];
    table.hops[hop] = {edge.source, edge.target, {times.ranks[row], amounts.ranks[row]}, row, 0};
    meter.add(4);
  }
  const auto by_values = [&](const RankedHop& a, const RankedHop& b) {
    if (a.values.time != b.values.time) return a.values.time < b.values.time;
    if (a.values.amount != b.values.amount) return a.values.amount < b.values.amount;
    meter.add(16);
    return ledger.shown_before(a.row, b.row);
  };
  for_each_run(table.hops, meter, on_one_pair,
               [&](std::span<RankedHop> pair) { interruptible_sort(pair, context, by_values); });
  return table;
}

void count_choices(HopTable& table, Context& context) {
  Meter meter(context);
  const auto produce = [&](std::size_t /*part*/, auto emit) {
    for_each_run(table.hops, meter, on_one_pair,
                 [&](std::span<RankedHop> pair) { emit(pair[0].source, pair[0].target); });
  };
  const Buffer<VertexId> component =
      strong_components(group_edges(table.vertex_count(), 1, context, produce), context);
  // Both count only the pairs that are on a cycle.
  Buffer<VertexId> payees(table.vertex_count());
  double pairs = 0;
  for_each_run(table.hops, meter, on_one_pair, [&](std::span<RankedHop> pair) {
    const VertexId source = pair[0].source;
    if (component[source] == kNoComponent || component[source] != component[pair[0].target]) return;
    ++payees[source];
    ++pairs;
    for (RankedHop& hop : pair) {
      hop.pair_rows = static_cast<std::uint32_t>(pair.size());
      meter.add(1);
    }
  });
  double usual_root = 0;
  double rows = 0;
  double powers = 0;
  for_each_run(table.hops, meter, on_one_pair, [&](std::span<RankedHop> pair) {
    if (pair[0].pair_rows == 0) return;
    usual_root += std::sqrt(payees[pair[0].target]) / pairs;
    rows += pair[0].pair_rows;
    powers += pair[0].pair_rows * std::log2(pair[0].pair_rows);
  });
  table.usual_pair_rows = static_cast<float>(powers / std::max(rows, 1.0));
  for (VertexId v = 0; v < table.vertex_count(); ++v) {
    meter.add(4);
    if (payees[v] == 0) continue;
    table.choices[v] = static_cast<float>(std::log2(std::sqrt(payees[v]) * usual_root));
  }
}

}  // namespace

HopNumber HopTable::first_on_pair(HopNumber hop) const {
  const RankedHop* lowest = &hops[hop - std::min(hop, hops[hop].pair_rows - 1)];
  const auto is_before = [&](const RankedHop& other) { return !on_one_pair(other, hops[hop]); };
  return static_cast<HopNumber>(std::partition_point(lowest, &hops[hop], is_before) - hops.data());
}

double HopTable::size_share(RankRange amount) const {
  if (amount.end <= negative_ranks) return static_cast<double>(amount.end) / negative_ranks;
  return static_cast<double>(amount.end - negative_ranks) / (size() - negative_ranks);
}

HopTable make_hop_table(const Ledger& ledger, const IdSpace& ids, Context& context) {
  NumberedEnds ends = number_by_id(ledger, ids, context);
  if (ledger.has_groups()) split_by_group(ledger, ends, context);
  HopTable table = ranked_hops(ledger, ends, context);
  ends = {};
  count_choices(table, context);
  return table;
}

void shuffle_values(HopTable& table, const Ledger& ledger, Random& random, Context& context) {
  Meter meter(context);
  const auto in_one_group = [&](const RankedHop& a, const RankedHop& b) {
    return ledger.group(a.row) == ledger.group(b.row);
  };
  for_each_run(table.hops, meter, in_one_group, [&](std::span<RankedHop> group) {
    for (std::size_t size = group.size(); size > 1; --size) {
      RankedHop& last = group[size - 1];
      std::swap(last.values.time, group[random.below(size)].values.time);
      RankedHop& other = group[random.below(size)];
      std::swap(last.values.amount, other.values.amount);
      std::swap(last.row, other.row);
      meter.add(8);
    }
  });
}

}  // namespace hccc
