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

  // kNoVertex for an input vertex that no row has.
  VertexId number(VertexId v) const { return number_plus_one[v] - 1; }

  // The rows whose position `is_kept`, ascending.
  template <class IsKept>
  Vector<RowNumber> rows_where(IsKept is_kept, Context& context) const {
    Meter meter(context);
    Vector<RowNumber> kept;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (is_kept(i)) kept.push_back(rows[i]);
      meter.add(2);
    }
    sort_by_key(
        kept, [](RowNumber row) { return row; }, context);
    return kept;
  }
};

// Only a search that shows a ring needs the vertices `in_id_order`. Otherwise those with the fewest
// rows come first: their tests are cheap, and leave less to do for the busy ones.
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
      VertexId& row_count = found.number_plus_one[v];
      if (row_count == 0) vertices.push_back(v);
      if (row_count < kNoVertex) ++row_count;
    }
    meter.add(1);
  }
  if (in_id_order) {
    search.ids.sort(vertices);
  } else {
    sort_by_key(
        vertices, [&](VertexId v) { return found.number_plus_one[v]; }, context);
  }
  for (VertexId i = 0; i < vertices.size(); ++i) {
    found.number_plus_one[vertices[i]] = i + 1;
    meter.add(1);
  }
  for (Hop& hop : set.hops) {
    hop.source = found.number(hop.source);
    hop.target = found.number(hop.target);
    meter.add(2);
  }
  found.timeline = std::make_shared<Timeline>(
      static_cast<VertexId>(vertices.size()), std::move(set),
      [&](RowNumber a, RowNumber b) { return ledger.shown_before(a, b); }, context, &found.hop_of);
  return found;
}

// Whether each hop or vertex is known to be on a ring. Threads share the flags, which only ever
// saves them a test.
class RingFlags {
 public:
  explicit RingFlags(std::size_t count) : flags_(count) {}
  bool has(std::size_t i) {
    return std::atomic_ref(flags_[i]).load(std::memory_order_relaxed) != 0;
  }
  void set(std::size_t i) { std::atomic_ref(flags_[i]).store(1, std::memory_order_relaxed); }

 private:
  Buffer<std::uint8_t> flags_;
};

// Calls `is_on_ring(v, search)` for each vertex. Later searches keep out of those that are on none.
template <class IsOnRing>
void test_each_vertex(const std::shared_ptr<const Timeline>& timeline, CycleRule lengths,
                      Context& context, IsOnRing is_on_ring) {
  std::deque<RingSearch> searches = search_for_each_lane(timeline, lengths, context);
  for (RingSearch& search : searches) search.admit_all();
  context.begin_phase("finding the rows on rings", timeline->vertex_count());
  for_each_list(timeline->edges(kForward), searches.size(), context,
                [&](VertexId v, unsigned lane) {
                  if (!is_on_ring(v, searches[lane])) searches[lane].expel(v);
                  if (v % 64 == 0) context.advance(64);
                });
}

// Flags those of an edge's hops that are on a ring, and returns whether there are any.
bool test_edge(Edge edge, IndexRange hops, RingSearch& search, RingFlags& on_ring) {
  bool has_any = false;
  IndexRange open;
  for (HopIndex hop = hops.begin; hop < hops.end;) {
    search.budget().spend(1);
    if (edge.source == edge.target) on_ring.set(hop);
    if (on_ring.has(hop)) {
      has_any = true;
      ++hop;
      continue;
    }
    open = {hop, std::max(open.end, hop)};
    for (; open.end < hops.end && !on_ring.has(open.end); ++open.end) search.budget().spend(1);
    if (search.find(edge, open, kNoHopLimit)) {
      for (const HopIndex found : search.hops()) on_ring.set(found);
      hop = open.begin;
    } else {
      hop = open.end;
    }
  }
  return has_any;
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
                            Context& context, std::span<const RowNumber> proven) {
  if (!rule.restricts()) return rows_on_cycles(search, std::move(rows), context);
  const Candidates candidates = index_rows(search, rule, std::move(rows), false, context);
  const Timeline& timeline = *candidates.timeline;
  Meter meter(context);
  RingFlags on_ring(timeline.size());
  if (!proven.empty()) {
    Buffer<std::uint8_t> is_proven(search.ledger.size());
    for (const RowNumber row : proven) {
      is_proven[row] = 1;
      meter.add(1);
    }
    for (std::size_t i = 0; i < candidates.rows.size(); ++i) {
      if (is_proven[candidates.rows[i]] != 0) on_ring.set(candidates.hop_of[i]);
      meter.add(1);
    }
  }
  test_each_vertex(
      candidates.timeline, search.lengths, context, [&](VertexId v, RingSearch& rings) {
        const std::span<const VertexId> targets = timeline.neighbours(kForward, v);
        bool has_any = false;
        for (std::size_t i = 0; i < targets.size(); ++i)
          has_any |=
              test_edge({v, targets[i]}, timeline.with_neighbour(kForward, v, i), rings, on_ring);
        return has_any;
      });
  return candidates.rows_where([&](std::size_t i) { return on_ring.has(candidates.hop_of[i]); },
                               context);
}

Vector<RowNumber> rows_between_ring_vertices(const RowSearch& search, const RowRule& rule,
                                             Vector<RowNumber> rows, Context& context,
                                             std::span<const RowNumber> proven) {
  const Candidates candidates = index_rows(search, rule, std::move(rows), false, context);
  const Timeline& timeline = *candidates.timeline;
  Meter meter(context);
  RingFlags on_ring(timeline.vertex_count());
  for (const RowNumber row : proven) {
    on_ring.set(candidates.number(search.ledger.edge(row).source));
    meter.add(2);
  }
  test_each_vertex(candidates.timeline, search.lengths, context,
                   [&](VertexId v, RingSearch& rings) {
                     if (search.lengths.min_length == 1 && !timeline.on_edge(v, v).empty())
                       on_ring.set(v);
                     if (!on_ring.has(v) && rings.find(v, kNoHopLimit, {})) {
                       for (const VertexId found : rings.vertices()) on_ring.set(found);
                     }
                     return on_ring.has(v);
                   });
  return candidates.rows_where(
      [&](std::size_t i) {
        const auto [source, target] = search.ledger.edge(candidates.rows[i]);
        return on_ring.has(candidates.number(source)) && on_ring.has(candidates.number(target));
      },
      context);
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
  RingSearch rings(candidates.timeline, search.lengths, context);
  rings.admit_all();
  for (const VertexId v : ignored) {
    if (v != kNoVertex && candidates.number(v) != kNoVertex) rings.expel(candidates.number(v));
  }
  const HopIndex hop = candidates.hop_of[position - candidates.rows.begin()];
  IndexRange root_hop{hop, hop + 1};
  if (!rings.find({candidates.number(ends.source), candidates.number(ends.target)}, root_hop, 0))
    return {};
  Vector<RowNumber> ring = {row};
  for (const HopIndex next : rings.hops().subspan(1))
    ring.push_back(candidates.timeline->row(next));
  return ring;
}

}  // namespace hccc
