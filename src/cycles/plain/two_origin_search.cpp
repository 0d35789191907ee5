#include "cycles/plain/two_origin_search.hpp"

#include <algorithm>
#include <array>

namespace hccc {

TwoOriginSearch::TwoOriginSearch(const FreeGraph& free_graph, CycleRule rule, Context& context)
    : free_(&free_graph), rule_(rule), meter_(context), context_(&context) {}

void TwoOriginSearch::begin(VertexId v, VertexId avoid) {
  const Graph& graph = free_->graph();
  const std::uint64_t most_marks = std::uint64_t{graph.out.degree(v)} + graph.in.degree(v) + 2;
  if (marks_.empty() || next_mark_ + most_marks > std::numeric_limits<Mark>::max()) {
    marks_ = {};
    marks_ = resident_buffer<Marks>(graph.vertex_count(), *context_);
    next_mark_ = 1;
  }
  blocked_ = next_mark_++;
  full_ = next_mark_++;
  marks_[v] = {{blocked_, blocked_}};
  if (avoid != kNoVertex) marks_[avoid] = {{blocked_, blocked_}};
}

// Starts a side at v's free neighbours. True if that already closes a 2-cycle that counts.
bool TwoOriginSearch::seed(VertexId v, int direction) {
  Side& side = sides_[direction];
  side.size = side.frontier = side.cost = 0;
  const std::span<const VertexId> list = free_->lists(direction)[v];
  meter_.add(list.size() / 2 + 1);
  // Picking a few free ones at a time, without a branch, lets their cache misses overlap.
  std::array<VertexId, 64> picked;
  for (std::size_t start = 0; start < list.size(); start += picked.size()) {
    std::size_t count = 0;
    for (const VertexId u : list.subspan(start, std::min(picked.size(), list.size() - start))) {
      picked[count] = u;
      count += free_->is_free(u) ? 1 : 0;
    }
    for (const VertexId u : std::span(picked).first(count)) {
      free_->prefetch_bounds(direction, u);
      start_loading(&marks_[u]);
    }
    if (add_seeds(std::span(picked).first(count), direction)) return true;
  }
  meter_.add(side.size);
  return false;
}

inline bool TwoOriginSearch::add_seeds(std::span<const VertexId> neighbours, int direction) {
  Side& side = sides_[direction];
  for (const VertexId neighbour : neighbours) {
    // A dead end can be on a 2-cycle only. Storing those of a hub would take much memory.
    const VertexId onward = free_->free_degree(direction, neighbour);
    if (onward == 0 && rule_.min_length > 2) continue;
    Marks& marks = marks_[neighbour];
    const Mark other = marks.side[1 - direction];
    if (other == blocked_) continue;
    Mark origin = full_;
    if (rule_.min_length > 2) {
      origin = other > full_ ? other : next_mark_++;
    } else if (other == full_) {
      meeting_ = {direction, kNoVertex, neighbour, origin};
      return true;
    }
    marks.side[direction] = origin;
    if (onward == 0) continue;
    side.visits.grow_to(side.size + 1);
    side.visits[side.size++] = {neighbour, origin, kNoVertex};
    side.cost += onward;
  }
  return false;
}

// Picks the next few visits, and returns their end. Nearly every step in a large graph misses the
// cache, so each kind of access is started for all of them before the next kind needs it.
inline std::size_t TwoOriginSearch::prepare(int direction, std::size_t at, std::size_t level_end,
                                            Random* random) {
  constexpr std::size_t kVisits = 32;
  constexpr std::size_t kNeighbours = 16;
  constexpr std::size_t kCachedMarks = 1 << 18;
  Buffer<Visit>& visits = sides_[direction].visits;
  const std::size_t end = std::min(level_end, at + kVisits);
  for (std::size_t i = at; i < end; ++i) {
    if (random != nullptr) std::swap(visits[i], visits[i + random->below(level_end - i)]);
    free_->prefetch_bounds(direction, visits[i].vertex);
  }
  for (std::size_t i = at; i < end; ++i)
    start_loading(free_->lists(direction)[visits[i].vertex].data());
  for (std::size_t i = at; i < end && marks_.size() > kCachedMarks; ++i) {
    const std::span<const VertexId> list = free_->free_neighbours(direction, visits[i].vertex);
    for (const VertexId next : list.first(std::min(list.size(), kNeighbours)))
      start_loading(&marks_[next]);
  }
  return end;
}

// Grows a side by one level. The last level is only probed: nothing will start from it.
template <bool kLastLevel>
bool TwoOriginSearch::expand(int direction, Random* random) {
  Side& side = sides_[direction];
  const Mark blocked = blocked_;
  const Mark full = full_;
  const std::size_t level_end = side.size;
  for (std::size_t at = side.frontier, ready = at; at < level_end; ++at) {
    if (at == ready) ready = prepare(direction, at, level_end, random);
    const Visit from = side.visits[at];
    const std::span<const VertexId> list = free_->free_neighbours(direction, from.vertex);
    meter_.add(list.size() + 1);
    if constexpr (!kLastLevel) side.visits.grow_to(side.size + list.size());
    const auto scan = [&](std::span<const VertexId> part) {
      for (const VertexId next : part) {
        Marks& marks = marks_[next];
        if (meets(marks.side[1 - direction], from.origin)) {
          meeting_ = {direction, static_cast<std::uint32_t>(at), next, from.origin};
          return true;
        }
        if constexpr (!kLastLevel) {
          Mark& own = marks.side[direction];
          if (own >= blocked && (own <= full || own == from.origin)) continue;
          own = own < blocked ? from.origin : full;
          side.visits[side.size++] = {next, from.origin, static_cast<std::uint32_t>(at)};
        }
      }
      return false;
    };
    const std::size_t start = random != nullptr ? random->below(list.size()) : 0;
    if (scan(list.subspan(start)) || scan(list.first(start))) return true;
  }
  side.frontier = level_end;
  side.cost = 0;
  for (std::size_t at = level_end; at < side.size; ++at)
    side.cost += free_->free_degree(direction, side.visits[at].vertex);
  return false;
}

bool TwoOriginSearch::find(VertexId v, Cycle* cycle, Steering steering) {
  if (rule_.min_length == 1 && free_->graph().has_loop[v] != 0) {
    if (cycle != nullptr) cycle->assign(1, v);
    return true;
  }
  if (rule_.hop_limit < 2) return false;
  begin(v, steering.avoid);
  seed(v, kForward);
  if (sides_[kForward].size == 0 && rule_.min_length > 2) return false;
  if (seed(v, kBackward)) {
    if (cycle != nullptr) *cycle = {v, meeting_.vertex};
    return true;
  }
  const bool one_neighbour =
      sides_[kForward].size == 1 && sides_[kBackward].size == 1 &&
      sides_[kForward].visits[0].vertex == sides_[kBackward].visits[0].vertex;
  if (one_neighbour) return false;

  bool found = false;
  for (std::uint32_t hops_left = rule_.hop_limit - 2; !found && hops_left > 0; --hops_left) {
    const int direction = sides_[kForward].cost <= sides_[kBackward].cost ? kForward : kBackward;
    // This side has reached all it can, and would have met the other's seeds on the way.
    if (sides_[direction].cost == 0) return false;
    found = hops_left == 1 ? expand<true>(direction, steering.random)
                           : expand<false>(direction, steering.random);
  }
  if (found && cycle != nullptr) trace(v, *cycle);
  return found;
}

// The sides met for the first time, so the walk is a shortest one and repeats no vertex.
void TwoOriginSearch::trace(VertexId v, Cycle& cycle) const {
  const Side& near = sides_[meeting_.direction];
  const Side& far = sides_[1 - meeting_.direction];
  cycle.assign(1, v);
  for (std::uint32_t at = meeting_.parent; at != kNoVertex; at = near.visits[at].parent) {
    cycle.push_back(near.visits[at].vertex);
  }
  std::reverse(cycle.begin() + 1, cycle.end());
  std::uint32_t at = 0;
  while (far.visits[at].vertex != meeting_.vertex ||
         !meets(far.visits[at].origin, meeting_.origin)) {
    ++at;
  }
  for (; at != kNoVertex; at = far.visits[at].parent) cycle.push_back(far.visits[at].vertex);
  if (meeting_.direction == kBackward) std::reverse(cycle.begin() + 1, cycle.end());
}

}  // namespace hccc
