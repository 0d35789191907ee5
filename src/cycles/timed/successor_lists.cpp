#include "cycles/timed/successor_lists.hpp"

namespace hccc {

SuccessorLists::SuccessorLists(const HopSet& set, int direction, VertexId vertex_count,
                               Context& context)
    : entries_(resident_buffer<Entry>(set.hops.size() + vertex_count, context)),
      successors_(set.hops.size()),
      ends_(resident_buffer<std::uint32_t>(vertex_count, context)) {
  const auto count = static_cast<std::uint32_t>(set.hops.size());
  const auto nth = [&](std::uint32_t i) { return direction == kForward ? i : count - 1 - i; };
  const VertexId Hop::*from = direction == kForward ? &Hop::source : &Hop::target;
  const VertexId Hop::*to = direction == kForward ? &Hop::target : &Hop::source;
  Meter meter(context);
  for (const Hop& hop : set.hops) {
    ++ends_[hop.*from];
    meter.add(1);
  }
  // From here on, each is a cursor that moves to its list's end.
  for (std::uint32_t v = 0, start = 0; v < vertex_count; ++v) {
    start += std::exchange(ends_[v], start);
    entries_[start++].time = HopRule::kEndOfTime;
    meter.add(1);
  }
  Buffer<std::uint32_t> place(count);
  for (std::uint32_t begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && set.hops[nth(end)].time == set.hops[nth(begin)].time) ++end;
    // Rows of the same time may follow each other, unless the order is strict.
    for (const bool places : {set.rule->strict, !set.rule->strict}) {
      for (std::uint32_t i = begin; i < end; ++i) {
        const Hop& hop = set.hops[nth(i)];
        (places ? place : successors_)[nth(i)] = places ? ends_[hop.*from]++ : ends_[hop.*to];
        meter.add(2);
      }
    }
  }
  for (std::uint32_t i = 0; i < count; ++i) {
    const Hop& hop = set.hops[i];
    entries_[place[i]] = {hop.*to, directed(direction, hop.time), successors_[i], i};
    meter.add(4);
  }
}

}  // namespace hccc
