#include "cycles/plain/edge_finder.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace hccc {

EdgeFinder::EdgeFinder(const Adjacency& out, CycleRule rule, Context& context)
    : rule_(rule), meter_(context), mark_(out.vertex_count()), reached_by_(out.vertex_count()) {
  if (out.edge_count() > std::numeric_limits<EdgeId>::max()) {
    throw Error(sqlstate::kProgramLimit, "too many edges for an edge cover",
                "Select at most 4 billion edges with the query argument.");
  }
  edges_ = Buffer<Edge>(out.edge_count());
  for (VertexId v = 0, e = 0; v < out.vertex_count(); ++v) {
    for (const VertexId target : out[v]) edges_[e++] = {v, target};
    meter_.add(out.degree(v) + 1);
  }
  for (const int direction : {kForward, kBackward}) {
    Side& side = sides_[direction];
    side.lists = Buffer<List>(out.vertex_count());
    side.reached = Buffer<VertexId>(out.vertex_count());
    side.neighbour = Buffer<VertexId>(edge_count());
    side.edge = Buffer<EdgeId>(edge_count());
    side.slot = Buffer<EdgeId>(edge_count());
    for (EdgeId e = 0; e < edge_count(); ++e) {
      side.slot[e] = side.lists[owner(direction, e)].begin++;
      meter_.add(1);
    }
    EdgeId total = 0;
    for (List& list : side.lists) {
      list.free_end = total;
      total += std::exchange(list.begin, total);
      meter_.add(1);
    }
    for (EdgeId e = 0; e < edge_count(); ++e) {
      const EdgeId slot = side.slot[e] += side.lists[owner(direction, e)].begin;
      side.edge[slot] = e;
      side.neighbour[slot] = owner(1 - direction, e);
      meter_.add(1);
    }
  }
}

bool EdgeFinder::is_free(EdgeId e) const {
  const Side& side = sides_[kForward];
  return side.slot[e] < side.lists[edges_[e].source].free_end;
}

void EdgeFinder::move(int direction, EdgeId e, EdgeId to_slot) {
  Side& side = sides_[direction];
  const EdgeId from_slot = side.slot[e];
  std::swap(side.slot[e], side.slot[side.edge[to_slot]]);
  std::swap(side.edge[from_slot], side.edge[to_slot]);
  std::swap(side.neighbour[from_slot], side.neighbour[to_slot]);
  meter_.add(4);
}

void EdgeFinder::release(EdgeId e) {
  for (const int direction : {kForward, kBackward}) {
    move(direction, e, sides_[direction].lists[owner(direction, e)].free_end++);
  }
}

void EdgeFinder::block(EdgeId e) {
  for (const int direction : {kForward, kBackward}) {
    move(direction, e, --sides_[direction].lists[owner(direction, e)].free_end);
  }
}

void EdgeFinder::reach(int direction, VertexId v, EdgeId by) {
  Side& side = sides_[direction];
  mark_[v] = epoch_ + direction;
  reached_by_[v] = by;
  side.reached[side.size++] = v;
  side.cost += side.lists[v].free_end - side.lists[v].begin;
}

// Grows a side by one level. The last level is only probed: nothing will start from it.
template <bool kLastLevel>
bool EdgeFinder::expand(int direction) {
  Side& side = sides_[direction];
  const std::uint32_t epoch = epoch_;
  const std::uint32_t opposite = epoch + 1 - direction;
  // A hop from one end straight to the other would close a 2-cycle.
  const bool at_end = side.frontier == 0 && rule_.min_length > 2;
  const VertexId barred = at_end ? sides_[1 - direction].reached[0] : kNoVertex;
  side.spent += std::exchange(side.cost, 0);
  for (const std::size_t level_end = side.size; side.frontier < level_end; ++side.frontier) {
    const List list = side.lists[side.reached[side.frontier]];
    for (EdgeId slot = list.begin; slot < list.free_end; ++slot) {
      const VertexId next = side.neighbour[slot];
      const std::uint32_t mark = mark_[next];
      if (mark == opposite && next != barred) {
        meeting_ = side.edge[slot];
        meter_.add(slot - list.begin);
        return true;
      }
      if (!kLastLevel && mark < epoch) reach(direction, next, side.edge[slot]);
    }
    meter_.add(list.free_end - list.begin + 1);
  }
  return false;
}

bool EdgeFinder::find(EdgeId e, Vector<EdgeId>* cycle) {
  meter_.add(4);
  if (epoch_ >= std::numeric_limits<std::uint32_t>::max() - 2) {
    mark_ = Buffer<std::uint32_t>(mark_.size());
    epoch_ = 0;
  }
  epoch_ += 2;
  for (const int direction : {kForward, kBackward}) {
    Side& side = sides_[direction];
    side.size = side.frontier = side.cost = side.spent = 0;
    reach(direction, owner(1 - direction, e), e);
  }
  const Side& forward = sides_[kForward];
  const Side& backward = sides_[kBackward];
  for (std::uint32_t hops_left = rule_.hop_limit - 1; hops_left > 0; --hops_left) {
    // A side that has reached all it can would have met the other's end on the way.
    if (forward.cost == 0 || backward.cost == 0) return false;
    // Counting what was spent makes the sides take turns along a chain, so the shorter one decides.
    const int direction =
        forward.spent + forward.cost <= backward.spent + backward.cost ? kForward : kBackward;
    if (hops_left == 1 ? expand<true>(direction) : expand<false>(direction)) {
      if (cycle != nullptr) trace(e, *cycle);
      return true;
    }
  }
  return false;
}

void EdgeFinder::trace(EdgeId e, Vector<EdgeId>& cycle) {
  cycle.assign(1, e);
  for (const int direction : {kForward, kBackward}) {
    for (EdgeId hop = meeting_; (hop = reached_by_[owner(direction, hop)]) != e;) {
      cycle.push_back(hop);
      meter_.add(1);
    }
    if (direction == kBackward) break;
    std::reverse(cycle.begin() + 1, cycle.end());
    cycle.push_back(meeting_);
  }
}

}  // namespace hccc
