#include "cycles/plain/two_origin_search.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace hccc {

TwoOriginSearch::TwoOriginSearch(const FreeGraph& free_graph, CycleRule rule, Context& context)
    : free_(&free_graph),
      rule_(rule),
      meter_(context),
      context_(&context),
      marks_(free_graph.graph().vertex_count(), context) {}

void TwoOriginSearch::begin(VertexId v, VertexId avoid) {
  const Graph& graph = free_->graph();
  const std::uint64_t most_marks = std::uint64_t{graph.out.degree(v)} + graph.in.degree(v) + 2;
  if (next_mark_ + most_marks > std::numeric_limits<Mark>::max()) {
    marks_ = {graph.vertex_count(), *context_};
    next_mark_ = 1;
  }
  start_loading(graph.out[v].data());
  start_loading(graph.in[v].data());
  blocked_ = next_mark_++;
  full_ = next_mark_++;
  marks_.begin(blocked_);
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
    marks_.reserve(count);
    const std::span<const VertexId> neighbours(picked.data(), count);
    marks_.prefetch(neighbours);
    for (const VertexId u : neighbours) free_->prefetch_front(direction, u);
    if (add_seeds(neighbours, direction)) return true;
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
    if (side.size < kVisitsAhead)
      start_loading(free_->free_neighbours(direction, neighbour).data());
    side.visits.grow_to(side.size + 1);
    side.visits[side.size++] = {neighbour, origin, kNoVertex};
    side.cost += onward;
  }
  return false;
}

// Most lists hold a few vertices, so a loop over each would end in a mispredicted branch, and wait
// for its own cache misses. This copies the next few lists end to end, in blocks of a fixed size.
// Returns the number of steps.
inline std::size_t TwoOriginSearch::gather(int direction, Cursor& cursor, Random* random) {
  Visit* const visits = sides_[direction].visits.data();
  const std::size_t ready = std::min(cursor.end, cursor.at + kVisitsAhead);
  for (std::size_t i = cursor.ready; i < ready; ++i) {
    if (random != nullptr) std::swap(visits[i], visits[i + random->below(cursor.end - i)]);
    free_->prefetch_front(direction, visits[i].vertex);
  }
  for (std::size_t i = cursor.ready; i < ready; ++i) {
    const VertexId* const list = free_->free_neighbours(direction, visits[i].vertex).data();
    start_loading(list);
    start_loading(list, (kBlock - 1) * sizeof(VertexId));
  }

  const VertexId* const lists_end = free_->lists(direction).neighbours.end();
  std::size_t count = 0;
  std::size_t at = cursor.at;
  std::size_t taken = cursor.taken;
  while (at < ready && count < kSteps) {
    const auto rest = free_->free_neighbours(direction, visits[at].vertex).subspan(taken);
    if (lists_end - rest.data() >= std::ptrdiff_t{kBlock}) {
      std::memcpy(&targets_[count], rest.data(), kBlock * sizeof(VertexId));
    } else {
      std::ranges::copy(rest, &targets_[count]);
    }
    std::fill_n(&parents_[count], kBlock, static_cast<std::uint32_t>(at));
    count += std::min(rest.size(), kBlock);
    taken = rest.size() > kBlock ? taken + kBlock : 0;
    at += taken == 0 ? 1 : 0;
  }
  cursor = {at, taken, ready, cursor.end};
  return count;
}

// Grows a side by one level. The last level is only probed: nothing will start from it.
template <bool kLastLevel>
bool TwoOriginSearch::expand(int direction, Random* random) {
  Side& side = sides_[direction];
  const Mark blocked = blocked_;
  const Mark full = full_;
  Cursor cursor{side.frontier, 0, side.frontier, side.size};
  while (cursor.at < cursor.end) {
    const std::size_t first_visit = cursor.at;
    const std::size_t count = gather(direction, cursor, random);
    const std::size_t work = count + cursor.at - first_visit;
    if constexpr (!kLastLevel) side.visits.grow_to(side.size + count);
    // The last level marks nothing, but many probes of a half-full table are slow too.
    marks_.reserve(count);
    marks_.prefetch({targets_.data(), count});
    Visit* const visits = side.visits.data();
    std::size_t size = side.size;
    std::size_t at = random != nullptr ? random->below(count) : 0;
    for (std::size_t done = 1; done <= count; ++done, at = at + 1 < count ? at + 1 : 0) {
      const VertexId next = targets_[at];
      const std::uint32_t parent = parents_[at];
      Marks& marks = marks_[next];
      if (const Mark other = marks.side[1 - direction];
          other >= full && meets(other, visits[parent].origin)) {
        meeting_ = {direction, parent, next, visits[parent].origin};
        meter_.add(work * done / count);
        return true;
      }
      if constexpr (!kLastLevel) {
        free_->prefetch_front(direction, next);
        const Mark origin = visits[parent].origin;
        Mark& own = marks.side[direction];
        const Mark then = own < blocked ? origin : own > full && own != origin ? full : own;
        visits[size] = {next, origin, parent};
        size += std::exchange(own, then) != then ? 1 : 0;
      }
    }
    side.size = size;
    meter_.add(work);
  }
  side.frontier = cursor.end;
  side.cost = 0;
  for (std::size_t at = cursor.end; at < side.size; ++at)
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
