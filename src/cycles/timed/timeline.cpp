#include "cycles/timed/timeline.hpp"

#include <bit>
#include <numeric>

#include "base/sorting.hpp"

namespace hccc {
namespace {

std::uint64_t pair_key(std::uint32_t major, std::uint32_t minor) {
  return std::uint64_t{major} << 32 | minor;
}

// The part of a list by amount that is in the band.
template <class Entry, class AmountOf>
std::span<const Entry> part_within(std::span<const Entry> list, Band amounts, AmountOf amount_of) {
  const auto begin = std::ranges::lower_bound(list, amounts.low, {}, amount_of);
  return {begin, std::ranges::upper_bound(begin, list.end(), amounts.high, {}, amount_of)};
}

}  // namespace

Timeline::Timeline(VertexId vertex_count, HopSet set, const RowOrder& row_order, Context& context,
                   Buffer<HopIndex>* hop_of)
    : rule_(std::move(set.rule)) {
  const Buffer<Edge> ends = store_hops(set.hops, row_order, context, hop_of);
  set.hops = Vector<Hop>();
  Vector<HopIndex> by_time = numbers_below(size(), context);
  context.parallel(context.lanes_for(size()), 2, [&](std::size_t task, unsigned /*lane*/) {
    if (task == 0) return index_edges(ends, vertex_count, context);
    sort_by_key(
        by_time, [&](HopIndex hop) { return values_[hop].time; }, context);
  });
  context.parallel(context.lanes_for(size()), 2, [&](std::size_t direction, unsigned /*lane*/) {
    index_links(static_cast<int>(direction), ends, by_time, context);
    if (rule_->amounts_matter()) index_amounts(static_cast<int>(direction), context);
  });
  if (rule_->amounts_matter()) index_edge_amounts(context);
}

// Sorts the hops, drops repeats, and returns the ends of those that stay.
Buffer<Edge> Timeline::store_hops(const Vector<Hop>& hops, const RowOrder& row_order,
                                  Context& context, Buffer<HopIndex>* hop_of) {
  Meter meter(context);
  const auto value_key = [&](HopIndex i) {
    meter.add(1);
    return pair_key(hops[i].time, hops[i].amount);
  };
  Vector<HopIndex> order = numbers_below(static_cast<HopIndex>(hops.size()), context);
  if (!std::ranges::is_sorted(order, {}, value_key)) sort_by_key(order, value_key, context);
  sort_by_key(
      order, [&](HopIndex i) { return pair_key(hops[i].source, hops[i].target); }, context);

  Buffer<Edge> ends(hops.size());
  values_ = Buffer<Values>(hops.size());
  rows_ = Buffer<RowNumber>(hops.size());
  if (hop_of != nullptr) *hop_of = resident_buffer<HopIndex>(hops.size(), context);
  HopIndex count = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    start_loading(&hops[order[std::min(i + 16, order.size() - 1)]]);
    const Hop& hop = hops[order[i]];
    meter.add(16);
    if (i == 0 || ends[count - 1] != hop.edge() || value_key(order[i - 1]) != value_key(order[i])) {
      ends[count] = hop.edge();
      values_[count] = {hop.time, hop.amount};
      rows_[count++] = hop.row;
    } else if (row_order && row_order(hop.row, rows_[count - 1])) {
      rows_[count - 1] = hop.row;
    }
    if (hop_of != nullptr) (*hop_of)[order[i]] = count - 1;
  }
  ends.resize(count);
  values_.resize(count);
  rows_.resize(count);
  return ends;
}

void Timeline::index_edges(std::span<const Edge> ends, VertexId vertex_count, Context& context) {
  Meter meter(context);
  std::uint32_t count = 0;
  first_hop_ = Buffer<HopIndex>(ends.size() + 1);
  for (HopIndex hop = 0; hop < ends.size(); ++hop) {
    if (hop == 0 || ends[hop - 1] != ends[hop]) first_hop_[count++] = hop;
    meter.add(1);
  }
  first_hop_.resize(count + 1);
  first_hop_[count] = size();
  // Lists that hold `entry(edge)` for each edge, under its source or its target.
  const auto lists = [&](VertexId Edge::*owner, auto entry) {
    return group_edges(vertex_count, 1, context, [&](std::size_t /*part*/, auto emit) {
      for (std::uint32_t edge = 0; edge < count; ++edge) {
        emit(ends[first_hop_[edge]].*owner, entry(edge));
        meter.add(1);
      }
    });
  };
  edges_[kForward] =
      lists(&Edge::source, [&](std::uint32_t edge) { return ends[first_hop_[edge]].target; });
  edges_[kBackward] =
      lists(&Edge::target, [&](std::uint32_t edge) { return ends[first_hop_[edge]].source; });
  edge_of_source_ = lists(&Edge::target, [](std::uint32_t edge) { return edge; }).neighbours;
}

void Timeline::index_links(int direction, std::span<const Edge> ends,
                           std::span<const HopIndex> by_time, Context& context) {
  const auto from_here = [&](Edge edge) {
    return direction == kForward ? edge : Edge{edge.target, edge.source};
  };
  Meter meter(context);
  Side& side = sides_[direction];
  // first[v + 1] is the cursor of v, and ends up where the next list starts.
  side.first = resident_buffer<std::uint32_t>(std::size_t{vertex_count()} + 2, context);
  for (const Edge edge : ends) {
    side.first[from_here(edge).source + 2] += edge.source != edge.target ? 1 : 0;
    meter.add(1);
  }
  std::partial_sum(side.first.begin(), side.first.end(), side.first.begin());
  side.links = resident_buffer<Link>(side.first[vertex_count() + 1], context);
  const auto nth = [&](std::size_t i) {
    return by_time[direction == kForward ? i : by_time.size() - 1 - i];
  };
  for (std::size_t i = 0; i < by_time.size(); ++i) {
    const HopIndex soon = nth(std::min(i + 16, by_time.size() - 1));
    start_loading(&ends[soon]);
    start_loading(&values_[soon]);
    const HopIndex hop = nth(i);
    const auto [v, to] = from_here(ends[hop]);
    meter.add(4);
    if (v == to) continue;
    side.links[side.first[v + 1]++] = {to, directed(direction, values_[hop].time),
                                       values_[hop].amount, hop};
  }
  side.samples = Buffer<Time>(side.links.size() / kStride + 1);
  for (std::size_t i = 0; i < side.links.size(); i += kStride) {
    side.samples[i / kStride] = side.links[i].time;
    meter.add(1);
  }
}

std::span<const Link> Timeline::links_between(int direction, VertexId v, Time from,
                                              Time until) const {
  if (from == -HopRule::kEndOfTime && until == HopRule::kEndOfTime) return links(direction, v);
  const Side& side = sides_[direction];
  const std::uint32_t end = side.first[v + 1];
  // Both bisections do without branches, which could not be predicted.
  const auto first_failing = [&](std::uint32_t begin, auto holds) {
    std::uint32_t sample = begin / kStride;
    for (std::uint32_t count = (end - 1) / kStride - sample + 1; count > 1; count -= count / 2) {
      sample += holds(side.samples[sample + count / 2]) ? count / 2 : 0;
    }
    std::uint32_t at = std::max(begin, sample * kStride);
    for (std::uint32_t i = at; i < std::min(end, (sample + 1) * kStride); ++i)
      at += holds(side.links[i].time) ? 1 : 0;
    return at;
  };
  const std::uint32_t begin = first_failing(side.first[v], [&](Time time) { return time < from; });
  if (begin == end || side.links[begin].time > until) return {};
  return {&side.links[begin],
          first_failing(begin, [&](Time time) { return time <= until; }) - begin};
}

void Timeline::index_amounts(int direction, Context& context) {
  Meter meter(context);
  Side& side = sides_[direction];
  side.by_amount = Buffer<AmountEntry>(side.links.size());
  Vector<std::uint64_t> keys;
  for (VertexId v = 0; v < vertex_count(); ++v) {
    const std::span<const Link> list = links(direction, v);
    meter.add(list.size() + 1);
    if (list.size() <= kShortList) continue;
    keys.clear();
    for (std::uint32_t i = 0; i < list.size(); ++i) keys.push_back(pair_key(list[i].amount, i));
    interruptible_sort(keys, context);
    std::ranges::transform(keys, &side.by_amount[side.first[v]], [](std::uint64_t key) {
      return AmountEntry{static_cast<Rank>(key >> 32), static_cast<std::uint32_t>(key)};
    });
  }
}

// The lists of the sources are by amount already, and only need to be dealt out to their edges.
void Timeline::index_edge_amounts(Context& context) {
  Meter meter(context);
  Buffer<HopIndex> next(vertex_count());  // by target, for the source in hand
  for (VertexId v = 0; v < vertex_count(); ++v) {
    const std::span<const VertexId> targets = neighbours(kForward, v);
    const std::span<const Link> list = links(kForward, v);
    meter.add(targets.size() + 1);
    bool has_long_edge = false;
    for (std::size_t i = 0; i < targets.size() && list.size() > kShortList; ++i) {
      const IndexRange edge = with_neighbour(kForward, v, i);
      next[targets[i]] = edge.begin;
      has_long_edge = has_long_edge || edge.size() > kShortList;
    }
    if (!has_long_edge) continue;
    if (edge_by_amount_.empty()) edge_by_amount_ = Buffer<HopIndex>(size());
    for (const AmountEntry& entry : links_within(kForward, v, HopRule::kAnyAmount)) {
      const Link& link = list[entry.link];
      edge_by_amount_[next[link.to]++] = link.hop;
      meter.add(4);
    }
  }
}

std::span<const Timeline::AmountEntry> Timeline::links_within(int direction, VertexId v,
                                                              Band amounts) const {
  const Side& side = sides_[direction];
  return part_within(std::span(side.by_amount).subspan(side.first[v], links(direction, v).size()),
                     amounts, &AmountEntry::amount);
}

std::span<const HopIndex> Timeline::hops_within(IndexRange edge, Band amounts) const {
  return part_within(std::span(edge_by_amount_).subspan(edge.begin, edge.size()), amounts,
                     [&](HopIndex hop) { return values_[hop].amount; });
}

IndexRange Timeline::on_edge(VertexId source, VertexId target) const {
  const std::span<const VertexId> list = neighbours(kForward, source);
  const auto found = std::ranges::lower_bound(list, target);
  if (found == list.end() || *found != target) return {};
  return with_neighbour(kForward, source, found - list.begin());
}

std::optional<std::size_t> Timeline::start_of(std::span<const HopIndex> hops) const {
  std::optional<std::size_t> after_break;
  std::size_t earliest = 0;
  Time latest = 0;
  HopIndex before = hops.back();
  for (std::size_t i = 0; i < hops.size(); ++i) {
    const Values now = values_[hops[i]];
    if (!may_follow(before, hops[i])) {
      if (after_break) return std::nullopt;
      after_break = i;
    }
    if (now.time < values_[hops[earliest]].time) earliest = i;
    latest = std::max(latest, now.time);
    before = hops[i];
  }
  if (values_[hops[earliest]].time < rule_->earliest_near(kForward, latest)) return std::nullopt;
  return after_break.value_or(earliest);
}

Timeline Timeline::restricted_to(std::span<const VertexId> vertices, Context& context) const {
  Meter meter(context);
  IntegerIds position(context);
  for (const VertexId v : vertices) {
    position.intern(v);
    meter.add(4);
  }
  HopSet kept{{}, rule_};
  for (VertexId source = 0; source < vertices.size(); ++source) {
    const std::span<const VertexId> targets = neighbours(kForward, vertices[source]);
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const VertexId target = position.find(targets[i]);
      meter.add(4);
      if (target == kNoVertex) continue;
      const IndexRange edge = with_neighbour(kForward, vertices[source], i);
      for (HopIndex hop = edge.begin; hop < edge.end; ++hop) {
        kept.hops.push_back({source, target, values_[hop].time, values_[hop].amount, rows_[hop]});
        meter.add(1);
      }
    }
  }
  return {position.size(), std::move(kept), {}, context};
}

}  // namespace hccc
