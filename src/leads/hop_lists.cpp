#include "leads/hop_lists.hpp"

#include <numeric>

#include "base/sorting.hpp"

namespace hccc {

HopLists::HopLists(const HopTable& table, VertexId RankedHop::*owner, Context& context)
    : first_(resident_buffer<std::uint32_t>(std::size_t{table.vertex_count()} + 2, context)),
      least_pair_rows_(resident_buffer<std::uint32_t>(table.vertex_count(), context)) {
  Meter meter(context);
  // first_[v + 1] is the cursor of v, and ends up where the next list starts.
  for (const RankedHop& hop : table.hops) {
    first_[hop.*owner + 2] += hop.pair_rows > 0 ? 1 : 0;
    meter.add(1);
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  by_time_ = resident_buffer<HopPoint>(first_[table.vertex_count() + 1], context);
  for (HopNumber number = 0; number < table.size(); ++number) {
    const RankedHop& hop = table.hops[number];
    meter.add(4);
    if (hop.pair_rows == 0) continue;
    by_time_[first_[hop.*owner + 1]++] = HopPoint::by_time(hop.values, number);
    std::uint32_t& least = least_pair_rows_[hop.*owner];
    if (least == 0 || hop.pair_rows < least) least = hop.pair_rows;
  }

  by_amount_ = Buffer<HopPoint>(by_time_.size());
  for (VertexId v = 0; v < table.vertex_count(); ++v) {
    meter.add(1);
    for (std::uint32_t i = first_[v]; i < first_[v + 1]; ++i) {
      by_amount_[i] = by_time_[i].flipped();
      meter.add(8);
    }
    for (HopPoint* points : {by_time_.data(), by_amount_.data()}) {
      interruptible_sort(std::span(points + first_[v], points + first_[v + 1]), context);
    }
  }
}

HopGraph make_hop_graph(const HopTable& table, const RingScorer& scorer, Context& context) {
  std::optional<HopLists> out;
  std::optional<HopLists> in;
  context.parallel(context.lanes_for(table.size()), 2, [&](std::size_t task, unsigned /*lane*/) {
    if (task == 0) out.emplace(table, &RankedHop::source, context);
    if (task == 1) in.emplace(table, &RankedHop::target, context);
  });
  return {&table, &scorer, std::move(out).value(), std::move(in).value()};
}

}  // namespace hccc
