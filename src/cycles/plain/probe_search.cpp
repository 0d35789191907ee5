#include "cycles/plain/probe_search.hpp"

#include <algorithm>

namespace hccc {

ProbeSearch::ProbeSearch(const FreeGraph& free_graph, CycleRule rule, int table_bits,
                         Context& context)
    : free_(&free_graph), rule_(rule), table_bits_(table_bits), meter_(context) {}

inline ProbeSearch::Slot& ProbeSearch::slot_of(VertexId v) {
  for (std::uint32_t at = v * 0x9e3779b1U >> (32 - bits_);; at = (at + 1) & ((1U << bits_) - 1)) {
    Slot& slot = table_[at];
    if (std::max(slot.side[0], slot.side[1]) < blocked_ || slot.vertex == v) return slot;
  }
}

// A quarter of what is left of half the table, so the table never fills.
std::size_t ProbeSearch::room_for(const Side& side) {
  return side.size + ((std::size_t{1} << (bits_ - 1)) - sides_[0].size - sides_[1].size) / 4;
}

void ProbeSearch::record_meeting(int direction, Visit from, VertexId at) {
  const Visit* far = sides_[1 - direction].visits.data();
  while (far->vertex != at || !meets(far->origin, from.origin)) ++far;
  found_doubtful_ = from.doubtful != 0 || far->doubtful != 0;
}

bool ProbeSearch::seed(VertexId v, int direction) {
  Side& side = sides_[direction];
  const std::size_t room = room_for(side);
  side.visits.grow_to(room);
  for (const VertexId neighbour :
       free_->is_free(v) ? free_->free_neighbours(direction, v) : free_->lists(direction)[v]) {
    meter_.add(1);
    if (!free_->is_free(neighbour)) continue;
    if (side.size == room) {
      cut_short_ = true;
      break;
    }
    free_->prefetch_bounds(direction, neighbour);
    Slot& slot = slot_of(neighbour);
    const Mark other = slot.side[1 - direction];
    Mark origin = full_;
    if (rule_.min_length > 2) {
      origin = other > full_ ? other : next_mark_++;
    } else if (other == full_) {
      found_doubtful_ = doubtful_.contains(neighbour);
      return true;
    }
    slot.vertex = neighbour;
    slot.side[direction] = origin;
    side.visits[side.size++] = {neighbour, origin, doubtful_.contains(neighbour)};
  }
  return false;
}

// From a sample, since each degree is a cache miss.
std::uint64_t ProbeSearch::estimate_cost(int direction) const {
  const Side& side = sides_[direction];
  const std::size_t step = (side.size - side.frontier) / 16 + 1;
  std::uint64_t cost = 0;
  for (std::size_t at = side.frontier; at < side.size; at += step) {
    cost += (free_->free_degree(direction, side.visits[at].vertex) + 4) * step;
  }
  return cost;
}

template <bool kLastLevel>
bool ProbeSearch::expand(int direction) {
  constexpr std::size_t kAhead = 8;
  Side& side = sides_[direction];
  const std::size_t level_end = side.size;
  const std::size_t room = room_for(side);
  if constexpr (!kLastLevel) side.visits.grow_to(room);
  Visit* visits = side.visits.data();
  std::size_t bounds_fetched = side.frontier;
  std::size_t lists_fetched = side.frontier;
  for (std::size_t at = std::exchange(side.frontier, level_end); at < level_end; ++at) {
    while (bounds_fetched < std::min(level_end, at + 2 * kAhead)) {
      free_->prefetch_bounds(direction, visits[bounds_fetched++].vertex);
    }
    while (lists_fetched < std::min(level_end, at + kAhead)) {
      __builtin_prefetch(free_->lists(direction)[visits[lists_fetched++].vertex].data());
    }
    const Visit from = visits[at];
    const std::span<const VertexId> list = free_->free_neighbours(direction, from.vertex);
    if (meter_.total() + list.size() > work_limit_) {
      cut_short_ = true;
      continue;
    }
    meter_.add(list.size() + 1);
    for (const VertexId next : list) {
      Slot& slot = slot_of(next);
      if (meets(slot.side[1 - direction], from.origin)) {
        record_meeting(direction, from, next);
        return true;
      }
      if constexpr (!kLastLevel) {
        Mark& own = slot.side[direction];
        if (own >= blocked_ && (own <= full_ || own == from.origin)) continue;
        if (side.size == room) {
          cut_short_ = true;
          return false;
        }
        slot.vertex = next;
        own = own < blocked_ ? Mark{from.origin} : full_;
        visits[side.size++] = {next, from.origin, from.doubtful != 0 || doubtful_.contains(next)};
      }
    }
  }
  return false;
}

// The two paths of a meeting can share a vertex only if a level was cut short. Their origins differ
// and neither holds v, so the walk between the origins still contains a path, which closes a cycle.
bool ProbeSearch::attempt(VertexId v, int bits, bool persist) {
  if (table_.size() < std::size_t{1} << bits || next_mark_ > Mark{1} << 30) {
    table_ = {};
    table_ = Buffer<Slot>(std::size_t{1} << bits);
    next_mark_ = 1;
  }
  bits_ = bits;
  blocked_ = next_mark_++;
  full_ = next_mark_++;
  cut_short_ = false;
  for (Side& side : sides_) side.size = side.frontier = 0;
  slot_of(v) = {v, {blocked_, blocked_}};
  seed(v, kForward);
  if (sides_[kForward].size == 0) return false;
  if (seed(v, kBackward)) return true;
  work_limit_ = meter_.total() + (std::uint64_t{8} << bits);
  for (std::uint32_t hops_left = rule_.hop_limit - 2; hops_left > 0; --hops_left) {
    const bool exhausted =
        sides_[0].frontier == sides_[0].size || sides_[1].frontier == sides_[1].size;
    if (exhausted || (cut_short_ && !persist)) return false;
    const int direction =
        estimate_cost(kForward) <= estimate_cost(kBackward) ? kForward : kBackward;
    if (hops_left == 1 ? expand<true>(direction) : expand<false>(direction)) return true;
  }
  return false;
}

Answer ProbeSearch::test(VertexId v, VertexRange doubtful, bool expect_cycle) {
  if (rule_.min_length == 1 && free_->graph().has_loop[v] != 0) return Answer::kCycle;
  if (rule_.hop_limit < 2) return Answer::kNoCycle;
  doubtful_ = doubtful;
  for (int bits = std::max(3, table_bits_ - 6);; bits = std::min(bits + 2, table_bits_)) {
    const bool last = bits == table_bits_;
    if (attempt(v, bits, expect_cycle || last)) {
      return found_doubtful_ ? Answer::kUnsure : Answer::kCycle;
    }
    if (!cut_short_) return Answer::kNoCycle;
    if (last) return Answer::kUnsure;
  }
}

}  // namespace hccc
