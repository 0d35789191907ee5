#include "cycles/sampling/sampling_index.hpp"

#include <cmath>

namespace hccc {

SamplingIndex::SamplingIndex(const Graph& graph, Context& context) : graph_(&graph) {
  const unsigned lanes = context.lanes_for(graph.edge_count());
  context.parallel(lanes, 2, [&](std::size_t direction, unsigned /*lane*/) {
    sum_appeals(static_cast<int>(direction), context);
    choose_hubs(static_cast<int>(direction), context);
  });
  row_words_ = sides_[kBackward].hub_count / 64 + 1;
  matrix_ = resident_buffer<std::uint64_t>((sides_[kForward].hub_count + 1) * row_words_, context);
  for_each_list(graph.out, lanes, context, [&](VertexId v, unsigned /*lane*/) {
    if (hub_number(kForward, v) == 0) return;
    std::uint64_t* const row = &matrix_[hub_number(kForward, v) * row_words_];
    for (const VertexId target : graph.out[v]) {
      const std::uint32_t column = hub_number(kBackward, target);
      row[column / 64] |= std::uint64_t{1} << (column % 64);
    }
  });
}

// Cycles through a vertex grow about as its degree. A smaller power leaves some draws to the
// others, in case its edges do not lead back.
void SamplingIndex::sum_appeals(int direction, Context& context) {
  const Adjacency& own = lists(direction);
  Side& side = sides_[direction];
  Meter meter(context);
  side.appeal = Buffer<std::uint16_t>(own.vertex_count());
  for (VertexId v = 0; v < own.vertex_count(); ++v) {
    const double root = std::sqrt(static_cast<double>(own.degree(v)));
    side.appeal[v] = static_cast<std::uint16_t>(std::min(root * std::sqrt(root), 65535.0));
    meter.add(2);
  }
  side.before_list = Buffer<std::uint64_t>(std::size_t{own.vertex_count()} + 1);
  side.before_block = Buffer<std::uint64_t>(own.edge_count() / kBlock + 2);
  std::uint64_t sum = 0;
  for (VertexId v = 0; v < own.vertex_count(); ++v) {
    for (EdgeIndex e = own.offsets[v], end = own.offsets[v + 1]; e < end; ++e) {
      sum += side.appeal[own.neighbours[e]];
      side.before_block[e / kBlock + 1] = sum;
    }
    side.before_list[v + 1] = sum;
    meter.add(own.degree(v) + 1);
  }
}

// So many that the matrix takes a byte an edge.
void SamplingIndex::choose_hubs(int direction, Context& context) {
  constexpr VertexId kShortList = 24;
  const Adjacency& own = lists(direction);
  const auto most = static_cast<VertexId>(std::sqrt(8 * static_cast<double>(own.edge_count())));
  Meter meter(context);
  // That many lists cannot all be longer than this.
  Vector<VertexId> with_degree(most / 8 + kShortList + 2);
  for (VertexId v = 0; v < own.vertex_count(); ++v) {
    ++with_degree[std::min<std::size_t>(own.degree(v), with_degree.size() - 1)];
    meter.add(1);
  }
  std::size_t longest_other = with_degree.size() - 1;
  for (VertexId hubs = 0; longest_other > kShortList && hubs + with_degree[longest_other] <= most;)
    hubs += with_degree[longest_other--];
  Side& side = sides_[direction];
  side.hub = Buffer<std::uint32_t>(own.vertex_count());
  for (VertexId v = 0; v < own.vertex_count(); ++v) {
    if (own.degree(v) > longest_other) side.hub[v] = ++side.hub_count;
    meter.add(1);
  }
}

// Each loop starts the cache misses that the next one would wait for.
void SamplingIndex::find_neighbours(int direction, std::span<Draw> draws) const {
  const Adjacency& own = lists(direction);
  const Side& side = sides_[direction];
  for (Draw& draw : draws) {
    const VertexId v = draw.vertex;
    const std::uint64_t base = side.before_list[v];
    EdgeIndex block = own.offsets[v] / kBlock;
    for (EdgeIndex count = (own.offsets[v + 1] - 1) / kBlock - block + 1; count > 1;
         count -= count / 2) {
      block += side.before_block[block + count / 2] <= base + draw.point ? count / 2 : 0;
    }
    draw.edge = std::max(block * kBlock, own.offsets[v]);
    draw.point -= std::max(side.before_block[block], base) - base;
    start_loading(&own.neighbours[draw.edge]);
  }
  for (Draw& draw : draws) {
    const EdgeIndex last = std::min(draw.edge | (kBlock - 1), own.offsets[draw.vertex + 1] - 1);
    std::uint64_t end = 0;
    for (EdgeIndex e = draw.edge; e < last; ++e) {
      end += side.appeal[own.neighbours[e]];
      draw.edge += end <= draw.point ? 1 : 0;
    }
    draw.vertex = own.neighbours[draw.edge];
    start_loading(&side.hub[draw.vertex]);
    start_loading(&own.offsets[draw.vertex]);
  }
}

}  // namespace hccc
