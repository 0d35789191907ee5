#include "evidence/ring_rows.hpp"

#include <atomic>

#include "base/sorting.hpp"
#include "cycles/plain/cycle_edges.hpp"
#include "cycles/timed/candidate_hops.hpp"
#include "cycles/timed/ring_search.hpp"
#include "graph/core.hpp"
#include "graph/edge_collector.hpp"

namespace hccc {
namespace {

// The rows that can be on a ring, indexed over the vertices that they have.
struct Candidates {
  Vector<RowNumber> rows;
  Buffer<HopIndex> hop_of;           // by position in `rows`
  Buffer<VertexId> number_plus_one;  // by input vertex
  std::shared_ptr<const Timeline> timeline;
};

// Only a search that shows a ring needs the vertices `in_id_order`.
Candidates index_rows(const RowSearch& search, const RowRule& rule, Vector<RowNumber> rows,
                      bool in_id_order, Context& context) {
  const Ledger& ledger = search.ledger;
  Candidates found;
  HopSet set =
      candidate_hops(ledger, rule, std::move(rows), search.lengths, search.ids.size(), context);

  context.begin_phase("indexing rows", 0);
  Meter meter(context);
  found.number_plus_one = Buffer<VertexId>(search.ids.size());
  Vector<VertexId> vertices;
  found.rows.reserve(set.hops.size());
  for (const Hop& hop : set.hops) {
    found.rows.push_back(hop.row);
    for (const VertexId v : {hop.source, hop.target}) {
      if (std::exchange(found.number_plus_one[v], 1) == 0) vertices.push_back(v);
    }
    meter.add(1);
  }
  if (in_id_order) search.ids.sort(vertices);
  for (VertexId i = 0; i < vertices.size(); ++i) {
    found.number_plus_one[vertices[i]] = i + 1;
    meter.add(1);
  }
  for (Hop& hop : set.hops) {
    hop.source = found.number_plus_one[hop.source] - 1;
    hop.target = found.number_plus_one[hop.target] - 1;
    meter.add(2);
  }
  found.timeline = std::make_shared<Timeline>(
      static_cast<VertexId>(vertices.size()), std::move(set),
      [&](RowNumber a, RowNumber b) { return ledger.shown_before(a, b); }, context, &found.hop_of);
  return found;
}

// One flag a hop. Threads share the flags, which only ever saves them a test.
Buffer<std::uint8_t> ring_hops(const std::shared_ptr<const Timeline>& timeline, CycleRule lengths,
                               Context& context) {
  Buffer<std::uint8_t> flags(timeline->size());
  const auto flag = [&](HopIndex hop) { return std::atomic_ref(flags[hop]); };
  std::deque<RingSearch> searches = search_for_each_lane(timeline, lengths, context);
  for (RingSearch& search : searches) search.admit_all();

  const auto test_edge = [&](Edge edge, IndexRange hops, RingSearch& search) {
    Meter meter(context);
    while (!hops.empty()) {
      IndexRange open{hops.begin, hops.begin};
      while (open.end < hops.end && flag(open.end).load(std::memory_order_relaxed) == 0) ++open.end;
      meter.add(open.size() + 1);
      hops.begin = std::min(open.end + 1, hops.end);
      for (; !open.empty(); ++open.begin) {
        if (flag(open.begin).load(std::memory_order_relaxed) != 0) continue;
        if (edge.source == edge.target) {
          flag(open.begin).store(1, std::memory_order_relaxed);
          continue;
        }
        if (!search.find(edge, open, kNoHopLimit)) break;
        for (const HopIndex hop : search.hops()) flag(hop).store(1, std::memory_order_relaxed);
      }
    }
  };
  context.begin_phase("finding the rows on rings", timeline->vertex_count());
  for_each_list(
      timeline->edges(kForward), searches.size(), context, [&](VertexId v, unsigned lane) {
        const std::span<const VertexId> targets = timeline->neighbours(kForward, v);
        for (std::size_t i = 0; i < targets.size(); ++i) {
          test_edge({v, targets[i]}, timeline->with_neighbour(kForward, v, i), searches[lane]);
        }
        if (v % 64 == 0) context.advance(64);
      });
  return flags;
}

// Where every cycle is a ring, all rows of an edge share its fate.
Vector<RowNumber> rows_on_cycles(const RowSearch& search, Vector<RowNumber> rows,
                                 Context& context) {
  const Ledger& ledger = search.ledger;
  const Core core = make_core(distinct_edges(
                                  rows.size(), [&](std::size_t i) { return ledger.edge(rows[i]); },
                                  search.ids.size(), context),
                              search.ids, VertexOrder::kDegree, false, {}, context);
  const Buffer<std::uint8_t> is_on_cycle = edges_on_cycles(core.graph, search.lengths, context);

  // Only the edges that count, which are often few.
  Meter meter(context);
  const Adjacency& out = core.graph.out;
  Adjacency kept = group_edges(search.ids.size(), 1, context, [&](std::size_t /*part*/, auto emit) {
    for (VertexId v = 0; v < out.vertex_count(); ++v) {
      meter.add(out.degree(v) + 1);
      for (EdgeIndex at = out.offsets[v]; at < out.offsets[v + 1]; ++at) {
        if (is_on_cycle[at] != 0) emit(core.input_vertex[out.neighbours[at]], core.input_vertex[v]);
      }
    }
  });
  kept = transpose(kept, context);
  std::erase_if(rows, [&](RowNumber row) {
    meter.add(8);
    const auto [source, target] = ledger.edge(row);
    return source == target ? search.lengths.min_length > 1
                            : !std::ranges::binary_search(kept[source], target);
  });
  return rows;
}

}  // namespace

Vector<RowNumber> ring_rows(const RowSearch& search, Context& context) {
  return ring_rows(search, search.ledger.rule(), numbers_below(search.ledger.size(), context),
                   context);
}

Vector<RowNumber> ring_rows(const RowSearch& search, const RowRule& rule, Vector<RowNumber> rows,
                            Context& context) {
  if (!rule.restricts()) return rows_on_cycles(search, std::move(rows), context);
  const Candidates candidates = index_rows(search, rule, std::move(rows), false, context);
  const Buffer<std::uint8_t> is_on_ring = ring_hops(candidates.timeline, search.lengths, context);
  Meter meter(context);
  Vector<RowNumber> found;
  for (std::size_t i = 0; i < candidates.rows.size(); ++i) {
    if (is_on_ring[candidates.hop_of[i]] != 0) found.push_back(candidates.rows[i]);
    meter.add(1);
  }
  sort_by_key(
      found, [](RowNumber row) { return row; }, context);
  return found;
}

Vector<RowNumber> shortest_ring_with(const RowSearch& search, RowNumber row,
                                     std::span<const VertexId> ignored, Context& context) {
  const Ledger& ledger = search.ledger;
  const Edge ends = ledger.edge(row);
  if (std::ranges::count(ignored, ends.source) + std::ranges::count(ignored, ends.target) > 0)
    return {};
  if (ends.source == ends.target)
    return Vector<RowNumber>(search.lengths.min_length == 1 ? 1 : 0, row);

  const Candidates candidates =
      index_rows(search, ledger.rule(), numbers_below(ledger.size(), context), true, context);
  const auto position = std::ranges::find(candidates.rows, row);
  if (position == candidates.rows.end()) return {};
  const auto number = [&](VertexId v) { return candidates.number_plus_one[v] - 1; };
  RingSearch rings(candidates.timeline, search.lengths, context);
  rings.admit_all();
  for (const VertexId v : ignored) {
    if (v != kNoVertex && number(v) != kNoVertex) rings.expel(number(v));
  }
  const HopIndex hop = candidates.hop_of[position - candidates.rows.begin()];
  IndexRange root_hop{hop, hop + 1};
  if (!rings.find({number(ends.source), number(ends.target)}, root_hop, 0)) return {};
  Vector<RowNumber> ring = {row};
  for (const HopIndex next : rings.hops().subspan(1))
    ring.push_back(candidates.timeline->row(next));
  return ring;
}

}  // namespace hccc
