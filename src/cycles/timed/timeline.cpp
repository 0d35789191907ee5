#include "cycles/timed/timeline.hpp"

#include "base/sorting.hpp"

namespace hccc {
namespace {

std::uint64_t pair_key(std::uint32_t major, std::uint32_t minor) {
  return std::uint64_t{major} << 32 | minor;
}

std::uint64_t edge_key(const Hop& hop) {
  return pair_key(hop.source, hop.target);
}

std::uint64_t value_key(const Hop& hop) {
  return pair_key(hop.time.rank, hop.amount.rank);
}

Vector<Hop> sorted_without_repeats(const Vector<Hop>& hops, const Timeline::RowOrder& row_order,
                                   Context& context) {
  Vector<HopIndex> order = numbers_below(static_cast<HopIndex>(hops.size()), context);
  for (const auto key : {value_key, edge_key}) {
    sort_by_key(
        order, [&](HopIndex i) { return key(hops[i]); }, context);
  }
  Meter meter(context);
  Vector<Hop> sorted;
  sorted.reserve(hops.size());
  for (const HopIndex i : order) {
    const Hop& hop = hops[i];
    meter.add(16);
    if (sorted.empty() || edge_key(sorted.back()) != edge_key(hop) ||
        value_key(sorted.back()) != value_key(hop)) {
      sorted.push_back(hop);
    } else if (row_order && row_order(hop.row, sorted.back().row)) {
      sorted.back().row = hop.row;
    }
  }
  return sorted;
}

}  // namespace

Timeline::Timeline(VertexId vertex_count, Vector<Hop> hops, HopRule rule, const RowOrder& row_order,
                   Context& context)
    : rule_(rule), hops_(sorted_without_repeats(hops, row_order, context)) {
  hops = Vector<Hop>();
  index_edges(vertex_count, context);
  reversed_ = transpose(edges_, context);
  index_departures(context);
}

void Timeline::index_edges(VertexId vertex_count, Context& context) {
  Meter meter(context);
  std::size_t count = 0;
  for (HopIndex i = 0; i < hops_.size(); ++i) {
    meter.add(1);
    if (i > 0 && edge_key(hops_[i - 1]) == edge_key(hops_[i])) continue;
    first_hop_.grow_to(count + 1);
    first_hop_[count++] = i;
  }
  first_hop_.resize(count + 1);
  first_hop_[count] = static_cast<HopIndex>(hops_.size());
  edges_ = group_edges(vertex_count, 1, context, [&](std::size_t /*part*/, auto emit) {
    for (std::size_t edge = 0; edge < count; ++edge) {
      emit(hops_[first_hop_[edge]].source, hops_[first_hop_[edge]].target);
      meter.add(1);
    }
  });
}

void Timeline::index_departures(Context& context) {
  Vector<HopIndex> order = numbers_below(static_cast<HopIndex>(hops_.size()), context);
  sort_by_key(
      order, [&](HopIndex i) { return pair_key(hops_[i].source, hops_[i].time.rank); }, context);
  Meter meter(context);
  departures_ = Buffer<Departure>(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    departures_[i] = {hops_[order[i]].time.rank, order[i]};
    meter.add(1);
  }
}

IndexRange Timeline::on_edge(VertexId source, VertexId target) const {
  const std::span<const VertexId> list = edges_[source];
  const auto found = std::ranges::lower_bound(list, target);
  if (found == list.end() || *found != target) return {};
  return to_nth_target(source, found - list.begin());
}

Timeline Timeline::restricted_to(std::span<const VertexId> vertices, Context& context) const {
  Meter meter(context);
  IntegerIds position(context);
  for (const VertexId v : vertices) {
    position.intern(v);
    meter.add(4);
  }
  Vector<Hop> kept;
  for (VertexId i = 0; i < vertices.size(); ++i) {
    for (const Departure departure : leaving(vertices[i])) {
      Hop hop = hops_[departure.hop];
      hop.source = i;
      hop.target = position.find(hop.target);
      if (hop.target != kNoVertex) kept.push_back(hop);
      meter.add(4);
    }
  }
  return {position.size(), std::move(kept), rule_, {}, context};
}

}  // namespace hccc
