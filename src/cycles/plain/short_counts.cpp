#include "cycles/plain/short_counts.hpp"

#include <array>
#include <bit>

#include "cycles/plain/free_graph.hpp"

namespace hccc {
namespace {

// Paths of two hops from or to one vertex are at most as many as the edges. Below this limit they
// fit 32 bits, and a count fits 63.
constexpr EdgeIndex kMostCountedEdges = EdgeIndex{1} << 31;

// The roots in a pass, where there is room.
constexpr int kWide = 16;

// What it takes to subtract the walks that repeat a vertex.
struct Repeats {
  Adjacency two_way;
  // At each vertex, or an upper bound. Made only for 5 hops, and only if a root has a two-way edge.
  Buffer<std::uint32_t> triangles;
  bool triangles_are_exact = true;
};

Adjacency two_way_edges(const Graph& graph, Context& context) {
  Adjacency lists;
  lists.offsets = Buffer<EdgeIndex>(std::size_t{graph.vertex_count()} + 1);
  Buffer<VertexId> leads_to(graph.vertex_count());  // the last vertex plus one
  Meter meter(context);
  EdgeIndex size = 0;
  for (VertexId v = 0; v < graph.vertex_count(); ++v) {
    lists.neighbours.grow_to(size + graph.out.degree(v));
    for (const VertexId u : graph.in[v]) leads_to[u] = v + 1;
    for (const VertexId u : graph.out[v]) {
      lists.neighbours[size] = u;
      size += leads_to[u] == v + 1 ? 1 : 0;
    }
    lists.offsets[v + 1] = size;
    meter.add(EdgeIndex{1} + graph.in.degree(v) + graph.out.degree(v));
  }
  return lists;
}

// Each triangle is found from its vertex of highest out-degree, so only short lists are scanned.
bool ranks_below(const Adjacency& out, VertexId u, VertexId v) {
  return std::pair(out.degree(u), u) < std::pair(out.degree(v), v);
}

std::uint64_t triangle_work(const Adjacency& out, Context& context) {
  std::uint64_t work = 0;
  for_each_list(out, 1, context, [&](VertexId v, unsigned /*lane*/) {
    for (const VertexId u : out[v]) work += ranks_below(out, u, v) ? out.degree(u) : 0;
  });
  // These steps are several times cheaper than those on vectors.
  return work / 4;
}

Buffer<std::uint32_t> count_triangles(const Graph& graph, unsigned lanes, Context& context) {
  struct alignas(64) Lane {
    Buffer<std::uint8_t> closes;
    Buffer<std::uint32_t> triangles;
    Meter meter;
  };
  const VertexId count = graph.vertex_count();
  std::vector<Lane> scratch;
  while (scratch.size() < lanes) {
    scratch.push_back({Buffer<std::uint8_t>(count), resident_buffer<std::uint32_t>(count, context),
                       Meter(context)});
  }
  for_each_list(graph.out, lanes, context, [&](VertexId v, unsigned lane) {
    std::uint8_t* const closes = scratch[lane].closes.data();
    std::uint32_t* const triangles = scratch[lane].triangles.data();
    for (const VertexId w : graph.in[v]) closes[w] = ranks_below(graph.out, w, v) ? 1 : 0;
    for (const VertexId u : graph.out[v]) {
      if (!ranks_below(graph.out, u, v)) continue;
      std::uint32_t found = 0;
      for (const VertexId w : graph.out[u]) {
        found += closes[w];
        triangles[w] += closes[w];
      }
      triangles[u] += found;
      triangles[v] += found;
      scratch[lane].meter.add(graph.out.degree(u));
    }
    for (const VertexId w : graph.in[v]) closes[w] = 0;
    scratch[lane].meter.add(graph.in.degree(v));
  });
  for (unsigned lane = 1; lane < lanes; ++lane) {
    for (VertexId v = 0; v < count; ++v) scratch[0].triangles[v] += scratch[lane].triangles[v];
    context.poll();
  }
  return std::move(scratch[0].triangles);
}

Buffer<std::uint32_t> bound_triangles(const Graph& graph, unsigned lanes, Context& context) {
  Buffer<std::uint32_t> most(graph.vertex_count());
  for_each_list(graph.out, lanes, context, [&](VertexId v, unsigned /*lane*/) {
    most[v] = static_cast<std::uint32_t>(
        std::min({std::uint64_t{graph.in.degree(v)} * graph.out.degree(v),
                  two_hop_walks(graph.out, v), two_hop_walks(graph.in, v)}));
  });
  return most;
}

// One thread's scratch space, for kWidth roots at a time. Its loops over lanes become vector
// instructions.
template <int kWidth>
class alignas(64) RootBatch {
 public:
  // The most that it takes for each vertex of the graph.
  static constexpr std::size_t kBytesPerVertex = 2 * (4 * std::size_t{kWidth} + 14);

  RootBatch(const Graph& graph, CycleRule rule, const Repeats& repeats, Context& context)
      : graph_(&graph), rule_(rule), repeats_(&repeats), meter_(context) {
    for (Side& side : sides_) {
      side.lanes = Buffer<Lanes>(graph.vertex_count());
      side.row_of = resident_buffer<VertexId>(graph.vertex_count(), context);
    }
  }

  std::uint64_t work() const { return meter_.total(); }

  void count(std::span<const VertexId> roots, CycleCount* counts) {
    by_length_ = {};
    inexact_ = 0;
    reach(kForward, roots);
    reach(kBackward, roots);
    count_up_to_four();
    if (rule_.hop_limit == kShortHops) {
      add_walks_of_five();
      subtract_repeats_of_five();
    }
    for (std::size_t j = 0; j < roots.size(); ++j) {
      by_length_[1][j] = graph_->has_loop[roots[j]];
      counts[j].exact = (inexact_ >> j & 1) == 0;
      for (std::uint32_t length = rule_.min_length; length <= rule_.hop_limit; ++length) {
        counts[j].cycles += std::max<std::int64_t>(by_length_[length][j], 0);
      }
    }
    for (Side& side : sides_) {
      for (const VertexId v : side.first) side.lanes[v] = 0;
      for (VertexId row = 1; row < side.row_count; ++row) side.row_of[side.second[row]] = 0;
    }
  }

 private:
  using Lanes = std::uint16_t;  // one bit for each root
  using Row = std::array<std::uint32_t, kWidth>;
  using Totals = std::array<std::int64_t, kWidth>;

  struct Side {
    Vector<VertexId> first;   // the roots' neighbours
    Buffer<Lanes> lanes;      // by vertex: whose neighbour it is
    Buffer<VertexId> row_of;  // by vertex
    // F or B, for the vertices that two hops reach. All others share row 0, which is zero.
    Buffer<Row> rows{1};
    Buffer<VertexId> second{1};  // by row
    VertexId row_count = 1;

    const Row& paths(VertexId v) const { return rows[row_of[v]]; }
  };

  const Adjacency& lists(int direction) const {
    return direction == kForward ? graph_->out : graph_->in;
  }
  static void add(Row& sum, const Row term) {
#pragma GCC unroll 16
    for (int j = 0; j < kWidth; ++j) sum[j] += term[j];
  }
  static void add_product(Totals& sum, const Row a, const Row b) {
    for (int j = 0; j < kWidth; ++j)
      sum[j] += static_cast<std::int64_t>(std::uint64_t{a[j]} * b[j]);
  }
  static Row ones(Lanes lanes) {
    constexpr std::array<std::uint32_t, 16> kBit = {1,   2,   4,    8,    16,   32,   64,    128,
                                                    256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    Row row;
    for (int j = 0; j < kWidth; ++j) row[j] = (lanes & kBit[j]) != 0 ? 1 : 0;
    return row;
  }
  template <class Visit>
  static void for_each_lane(unsigned lanes, Visit visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
  }

  void reach(int direction, std::span<const VertexId> roots) {
    Side& side = sides_[direction];
    side.first.clear();
    side.row_count = 1;
    for (std::size_t j = 0; j < roots.size(); ++j) {
      for (const VertexId v : lists(direction)[roots[j]]) {
        if (side.lanes[v] == 0) side.first.push_back(v);
        side.lanes[v] |= 1U << j;
        meter_.add(2);
      }
    }
    if (rule_.hop_limit < (direction == kForward ? 3 : 4)) return;
    for (const VertexId v : side.first) {
      const std::span<const VertexId> list = lists(direction)[v];
      const std::size_t most_rows = side.row_count + list.size();
      side.rows.grow_to(most_rows);
      side.second.grow_to(most_rows);
      const Row step = ones(side.lanes[v]);
      for (const VertexId next : list) {
        if (const VertexId row = side.row_of[next]; row != 0) {
          add(side.rows[row], step);
        } else {
          side.second[side.row_count] = next;
          side.rows[side.row_count] = step;
          side.row_of[next] = side.row_count++;
        }
      }
      meter_.add(2 * list.size() + 1);
    }
    for (std::size_t j = 0; j < roots.size(); ++j) side.rows[side.row_of[roots[j]]][j] = 0;
  }

  void count_up_to_four() {
    const Side& forward = sides_[kForward];
    const Side& backward = sides_[kBackward];
    for (const VertexId b : backward.first) {
      add_product(by_length_[3], forward.paths(b), ones(backward.lanes[b]));
      for_each_lane(forward.lanes[b] & backward.lanes[b], [&](int j) {
        ++by_length_[2][j];
        // r -> b -> x -> b -> r
        by_length_[4][j] -= repeats_->two_way.degree(b) - 1;
      });
      meter_.add(1);
    }
    for (VertexId row = 1; row < backward.row_count; ++row) {
      add_product(by_length_[4], forward.paths(backward.second[row]), backward.rows[row]);
      meter_.add(1);
    }
  }

  void add_walks_of_five() {
    EdgeIndex edges[2] = {};
    for (const int direction : {kForward, kBackward}) {
      const Side& side = sides_[direction];
      for (VertexId row = 1; row < side.row_count; ++row) {
        edges[direction] += lists(direction).degree(side.second[row]) + 4;
        meter_.add(1);
      }
    }
    constexpr VertexId kAhead = 4;
    const int direction = edges[kForward] <= edges[kBackward] ? kForward : kBackward;
    const Adjacency& middle = lists(direction);
    const Side& near = sides_[direction];
    const Side& far = sides_[1 - direction];
    for (VertexId row = 1; row < near.row_count; ++row) {
      if (row + kAhead < near.row_count) start_loading(middle[near.second[row + kAhead]].data());
      const std::span<const VertexId> list = middle[near.second[row]];
      Row sum{};
      for (const VertexId next : list) add(sum, far.paths(next));
      add_product(by_length_[5], near.rows[row], sum);
      meter_.add(list.size() + 4);
    }
  }

  void subtract_repeats_of_five() {
    const Adjacency& two_way = repeats_->two_way;
    Totals& cycles = by_length_[5];
    // r -> a -> x -> a -> b -> r, and the same backwards.
    for (const int direction : {kForward, kBackward}) {
      const Side& near = sides_[direction];
      const Side& far = sides_[1 - direction];
      for (const VertexId a : near.first) {
        for_each_lane(near.lanes[a], [&](int j) {
          cycles[j] -= std::int64_t{two_way.degree(a) - (far.lanes[a] >> j & 1)} * far.paths(a)[j];
        });
        meter_.add(1);
      }
    }
    const Side& forward = sides_[kForward];
    const Side& backward = sides_[kBackward];
    Row in_both{};
    for (const VertexId a : forward.first) {
      // r -> a -> b -> a -> b -> r was subtracted twice.
      for (const VertexId b : two_way[a]) {
        if (const Lanes both = forward.lanes[a] & backward.lanes[b]) add(in_both, ones(both));
      }
      // r -> a -> x -> y -> a -> r: the triangles at a, less those that hold r.
      const Lanes returning = forward.lanes[a] & backward.lanes[a];
      for_each_lane(returning, [&](int j) {
        cycles[j] -=
            std::int64_t{repeats_->triangles[a]} - forward.paths(a)[j] - backward.paths(a)[j];
      });
      if (!repeats_->triangles_are_exact) inexact_ |= returning;
      meter_.add(two_way.degree(a) / 2 + 1);
    }
    for (int j = 0; j < kWidth; ++j) cycles[j] += in_both[j];
  }

  const Graph* graph_;
  CycleRule rule_;
  const Repeats* repeats_;
  Meter meter_;
  Side sides_[2];
  std::array<Totals, kShortHops + 1> by_length_{};
  Lanes inexact_ = 0;
};

// Batches run in waves that cannot overrun the work by much, so threads do not decide where it
// ends.
template <int kWidth>
void count_in_batches(const Graph& graph, CycleRule rule, const Repeats& repeats,
                      std::span<const VertexId> roots, std::span<CycleCount> counts,
                      std::uint64_t work, unsigned lanes, Context& context) {
  using Batch = RootBatch<kWidth>;
  const std::size_t affordable =
      memory_available() / 2 / (Batch::kBytesPerVertex * graph.vertex_count());
  lanes = static_cast<unsigned>(std::clamp<std::size_t>(affordable, 1, lanes));
  std::vector<Batch> batches;
  while (batches.size() < lanes) batches.emplace_back(graph, rule, repeats, context);
  for (std::uint64_t spent = 0; spent < work && !roots.empty();) {
    const std::uint64_t wave =
        std::max<std::uint64_t>(2, (work - spent) / (4 * graph.edge_count() + 1));
    const std::size_t size =
        std::min<std::uint64_t>(roots.size(), std::min<std::uint64_t>(wave, 1 << 16) * kWidth);
    context.parallel(lanes, (size + kWidth - 1) / kWidth, [&](std::size_t index, unsigned lane) {
      const std::size_t start = index * kWidth;
      const auto part = roots.subspan(start, std::min<std::size_t>(kWidth, size - start));
      batches[lane].count(part, &counts[start]);
      context.advance(part.size());
    });
    roots = roots.subspan(size);
    counts = counts.subspan(size);
    spent = 0;
    for (const Batch& batch : batches) spent += batch.work();
  }
}

}  // namespace

std::uint64_t two_hop_walks(const Adjacency& lists, VertexId v) {
  std::uint64_t walks = 0;
  for (const VertexId u : lists[v]) walks += lists.degree(u);
  return walks;
}

std::uint64_t most_short_count_work(const Graph& graph, CycleRule rule,
                                    std::span<const VertexId> roots, Context& context) {
  const EdgeIndex edges = graph.edge_count();
  // For each direction and pass: the edges that its second and its third hop read.
  std::array<Vector<std::array<EdgeIndex, 2>>, 2> read;
  context.parallel(context.lanes_for(edges), 2, [&](std::size_t direction, unsigned /*lane*/) {
    const Adjacency& lists = direction == kForward ? graph.out : graph.in;
    Buffer<EdgeIndex> onward(graph.vertex_count());
    Meter meter(context);
    read[direction].resize((roots.size() + kWide - 1) / kWide);
    for (std::size_t i = 0; i < roots.size(); ++i) {
      for (const VertexId v : lists[roots[i]]) {
        meter.add(onward[v] == 0 ? lists.degree(v) + 1 : 1);
        if (onward[v] == 0) onward[v] = two_hop_walks(lists, v);
        read[direction][i / kWide][0] += lists.degree(v);
        read[direction][i / kWide][1] += onward[v];
      }
    }
  });
  std::uint64_t work = 0;
  for (std::size_t pass = 0; pass < read[kForward].size(); ++pass) {
    const auto [ahead, back] = std::pair(read[kForward][pass], read[kBackward][pass]);
    work += 2 * (std::min(edges, ahead[0]) + std::min(edges, back[0]));
    if (rule.hop_limit == kShortHops) work += std::min({edges, ahead[1], back[1]});
  }
  return work;
}

Vector<CycleCount> count_short_cycles(const Graph& graph, CycleRule rule,
                                      std::span<const VertexId> roots, std::uint64_t work,
                                      Context& context) {
  Vector<CycleCount> counts(roots.size(), {.exact = false});
  if (roots.empty() || work == 0 || graph.edge_count() >= kMostCountedEdges) return counts;
  context.begin_phase("counting cycles", roots.size());
  Repeats repeats;
  repeats.two_way = two_way_edges(graph, context);
  const auto has_two_way_edge = [&](VertexId v) { return repeats.two_way.degree(v) > 0; };
  if (rule.hop_limit == kShortHops && std::ranges::any_of(roots, has_two_way_edge)) {
    const std::uint64_t needed = triangle_work(graph.out, context);
    repeats.triangles_are_exact = needed <= work / 4 * 3;
    const unsigned lanes = lanes_with_arrays(graph.edge_count(), graph.vertex_count(), context);
    repeats.triangles =
        (repeats.triangles_are_exact ? count_triangles : bound_triangles)(graph, lanes, context);
    if (repeats.triangles_are_exact) work -= needed;
  }
  const bool is_roomy =
      memory_available() / 2 >= RootBatch<kWide>::kBytesPerVertex * graph.vertex_count();
  const unsigned lanes = context.lanes_for(graph.edge_count() * (roots.size() / kWide + 1));
  (is_roomy ? count_in_batches<kWide> : count_in_batches<1>)(graph, rule, repeats, roots, counts,
                                                             work, lanes, context);
  return counts;
}

}  // namespace hccc
