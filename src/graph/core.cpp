#include "graph/core.hpp"

#include <bit>
#include <cmath>

#include "base/sorting.hpp"
#include "graph/components.hpp"

namespace hccc {
namespace {

Buffer<VertexId> count_in_degrees(const Adjacency& out, Context& context) {
  const unsigned lanes = lanes_with_arrays(out.edge_count(), out.vertex_count(), context);
  std::vector<Buffer<VertexId>> counts;
  while (counts.size() < lanes)
    counts.push_back(resident_buffer<VertexId>(out.vertex_count(), context, lanes));
  constexpr EdgeIndex kChunk = 1 << 14;
  const EdgeIndex edges = out.edge_count();
  context.parallel(lanes, (edges + kChunk - 1) / kChunk, [&](std::size_t chunk, unsigned lane) {
    VertexId* const count = counts[lane].data();
    const EdgeIndex end = std::min(edges, (chunk + 1) * kChunk);
    for (EdgeIndex e = chunk * kChunk; e < end; ++e) ++count[out.neighbours[e]];
  });
  for (unsigned lane = 1; lane < lanes; ++lane) {
    for (VertexId v = 0; v < out.vertex_count(); ++v) counts[0][v] += counts[lane][v];
    context.poll();
  }
  return std::move(counts[0]);
}

void sort_by_degree(std::span<VertexId> vertices, const Adjacency& out,
                    const Buffer<VertexId>& in_degree, std::span<const double> costs,
                    Context& context) {
  const auto key = [&](VertexId v) -> std::uint64_t {
    const std::uint64_t product = std::uint64_t{in_degree[v]} * out.degree(v);
    if (costs.empty()) return product;
    if (std::isinf(costs[v])) return 0;
    if (costs[v] == 0) return ~std::uint64_t{0};
    // The bits of a double that is not negative sort like its value.
    return 1 + std::bit_cast<std::uint64_t>(static_cast<double>(product) / costs[v]);
  };
  sort_by_key(vertices, key, context);
}

template <class Keeps>
Vector<VertexId> vertices_where(VertexId count, Context& context, Keeps keeps) {
  Meter meter(context);
  std::size_t size = 0;
  for (VertexId v = 0; v < count; ++v) {
    size += keeps(v) ? 1 : 0;
    meter.add(1);
  }
  Vector<VertexId> vertices;
  vertices.reserve(size);
  for (VertexId v = 0; v < count; ++v) {
    if (keeps(v)) vertices.push_back(v);
    meter.add(1);
  }
  return vertices;
}

// Rewrites each list in place to its targets in the same component, under their new numbers.
// Returns the lists' new lengths, by new number.
Buffer<VertexId> renumber_lists(Adjacency& out, Buffer<VertexId> component,
                                std::span<const VertexId> members, Context& context) {
  struct Place {
    VertexId component;
    VertexId number;
  };
  Meter meter(context);
  auto place = resident_buffer<Place>(out.vertex_count(), context);
  for (VertexId i = 0; i < members.size(); ++i) {
    const VertexId label = component[members[i]];
    if (label != kNoComponent) place[members[i]] = {label, i};
    meter.add(4);
  }
  component = {};
  auto lengths = resident_buffer<VertexId>(members.size(), context);
  for_each_list(out, context.lanes_for(out.edge_count()), context, [&](VertexId v, unsigned) {
    const Place here = place[v];
    if (here.component == 0) return;
    const std::span<VertexId> list = out[v];
    VertexId kept = 0;
    for (const VertexId target : list) {
      const Place there = place[target];
      list[kept] = there.number;
      kept += there.component == here.component ? 1 : 0;
    }
    lengths[here.number] = kept;
  });
  return lengths;
}

// In-lists over the new numbers. Sources are visited in ascending order, which sorts every list.
Adjacency gather_in_lists(const Adjacency& out, const Buffer<VertexId>& lengths,
                          std::span<const VertexId> members, Context& context) {
  const auto count = static_cast<VertexId>(members.size());
  EdgeIndex total = 0;
  for (const VertexId length : lengths) total += length;
  const unsigned parts = lanes_with_arrays(total, count, context);
  std::vector<VertexId> bounds(parts + 1, count);
  EdgeIndex before = 0;
  for (VertexId i = 0, part = 0; i < count && part < parts; before += lengths[i++]) {
    if (before >= total / parts * part) bounds[part++] = i;
  }
  return group_edges(count, parts, context, [&](std::size_t part, auto emit) {
    constexpr VertexId kAhead = 8;
    Meter meter(context);
    for (VertexId i = bounds[part]; i < bounds[part + 1]; ++i) {
      if (i + 2 * kAhead < count) {
        start_loading(&out.offsets[members[i + 2 * kAhead]]);
        start_loading(out[members[i + kAhead]].data());
      }
      for (const VertexId target : out[members[i]].first(lengths[i])) emit(target, i);
      meter.add(lengths[i] + 1);
    }
  });
}

}  // namespace

Core make_core(EdgeSet edges, const IdSpace& ids, VertexOrder order, bool keep_loops,
               std::span<const double> costs, Context& context) {
  context.begin_phase("finding components", edges.vertex_count());
  const VertexId count = edges.vertex_count();
  Buffer<VertexId> in_degree = count_in_degrees(edges.out, context);
  Buffer<VertexId> component = strong_components(edges.out, context, in_degree);

  constexpr int kSteps = 4;
  context.begin_phase("ordering vertices", kSteps);
  Core core;
  Vector<VertexId>& members = core.input_vertex;
  members = vertices_where(count, context, [&](VertexId v) {
    return component[v] != kNoComponent || (keep_loops && edges.has_loop[v] != 0);
  });
  ids.sort(members);
  if (order == VertexOrder::kDegree) sort_by_degree(members, edges.out, in_degree, costs, context);
  in_degree = {};
  context.advance(1);

  Meter meter(context);
  core.graph.has_loop = Buffer<std::uint8_t>(members.size());
  for (VertexId i = 0; keep_loops && i < members.size(); ++i) {
    core.graph.has_loop[i] = edges.has_loop[members[i]];
    meter.add(1);
  }
  Buffer<VertexId> lengths = renumber_lists(edges.out, std::move(component), members, context);
  context.advance(1);
  core.graph.in = gather_in_lists(edges.out, lengths, members, context);
  context.advance(1);
  edges = {};
  lengths = {};
  core.graph.out = transpose(core.graph.in, context);
  return core;
}

}  // namespace hccc
