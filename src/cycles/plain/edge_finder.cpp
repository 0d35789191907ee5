#include "cycles/plain/edge_finder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/terms.hpp"
#include "cycles/order/ordered_pass.hpp"

namespace hccc {

EdgeFinder::EdgeFinder(const Graph& graph, CycleRule rule, Context& context)
    : graph_(&graph),
      rule_(rule),
      context_(&context),
      meter_(context),
      marks_(graph.vertex_count()) {
  const EdgeIndex loops = rule.min_length == 1 ? std::ranges::count(graph.has_loop, 1) : 0;
  if (graph.edge_count() + loops > kMaxVertices) {
    throw Error(sqlstate::kProgramLimit, "too many edges for an edge cover",
                "Select at most 2 billion edges with " + term::query() + ".");
  }
  edges_ = Buffer<Edge>(graph.edge_count() + loops);
  auto next_loop = static_cast<EdgeId>(graph.edge_count());
  for (VertexId v = 0, e = 0; v < graph.vertex_count(); ++v) {
    for (const VertexId target : graph.out[v]) edges_[e++] = {v, target};
    if (loops > 0 && graph.has_loop[v] == 1) edges_[next_loop++] = {v, v};
    meter_.add(graph.out.degree(v) + 1);
  }
  for (const int direction : {kForward, kBackward}) index_side(direction);
}

void EdgeFinder::index_side(int direction) {
  Side& side = sides_[direction];
  side.lists = Buffer<List>(graph_->vertex_count());
  side.reached = Buffer<VertexId>(std::size_t{graph_->vertex_count()} + 1);
  side.neighbour = resident_buffer<VertexId>(edges_.size(), *context_);
  side.edge = resident_buffer<EdgeId>(edges_.size(), *context_);
  side.slot = Buffer<EdgeId>(edges_.size());
  for (EdgeId e = 0; e < edges_.size(); ++e) {
    side.slot[e] = side.lists[owner(direction, e)].begin++;
    meter_.add(1);
  }
  EdgeId total = 0;
  for (List& list : side.lists) {
    list.free_end = total;
    total += std::exchange(list.begin, total);
    meter_.add(1);
  }
  for (EdgeId e = 0; e < edges_.size(); ++e) {
    const EdgeId slot = side.slot[e] += side.lists[owner(direction, e)].begin;
    side.edge[slot] = e;
    side.neighbour[slot] = owner(1 - direction, e);
    meter_.add(1);
  }
}

EdgeId EdgeFinder::id_of(Edge edge) const {
  const bool is_loop = edge.source == edge.target;
  const Edge* end = edges_.data() + graph_->out.offsets[edge.source + 1];
  if (is_loop) end = edges_.end();
  const Edge* at = std::lower_bound(
      edges_.data() + (is_loop ? graph_->edge_count() : graph_->out.offsets[edge.source]), end,
      edge);
  return at != end && *at == edge ? static_cast<EdgeId>(at - edges_.data()) : kNoVertex;
}

std::span<const VertexId> EdgeFinder::free_neighbours(int direction, VertexId v) const {
  const List list = sides_[direction].lists[v];
  return {sides_[direction].neighbour.data() + list.begin, list.size()};
}

void EdgeFinder::describe(EdgeId e, Addition& addition, Meter& meter) const {
  const auto [source, target] = edges_[e];
  const EdgeId reverse = id_of({target, source});
  addition.vertex = kNoVertex;
  addition.heads.assign(1, target);
  addition.tails.assign(1, source);
  addition.is_reply = reverse != kNoVertex && is_free(reverse);
  addition.is_loop = source == target;
  meter.add(4);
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

void EdgeFinder::block_all() {
  for (EdgeId e = 0; e < edges_.size(); ++e) {
    if (is_free(e)) block(e);
    meter_.add(1);
  }
}

void EdgeFinder::release_unneeded(std::span<const EdgeId> edges, Context& context) {
  if (!has_topological_order(*this)) return CycleFinder::release_unneeded(edges, context);
  run_ordered_pass(edges, *this, true, meter_, context);
}

void EdgeFinder::prune(std::span<const EdgeId> edges) {
  if (!has_topological_order(*this)) return CycleFinder::prune(edges);
  run_ordered_pass(edges, *this, false, meter_, *context_);
}

// Grows a side by one level. The last level is only probed: nothing will start from it.
template <bool kLastLevel>
bool EdgeFinder::expand(int direction, Steering steering) {
  constexpr std::size_t kAhead = 8;
  Side& side = sides_[direction];
  const std::uint32_t epoch = epoch_;
  const std::uint32_t own = epoch + direction;
  const std::uint32_t opposite = epoch + 1 - direction;
  // A hop from one end straight to the other would close a 2-cycle.
  const bool at_end = side.frontier == 0 && rule_.min_length > 2;
  const VertexId barred = at_end ? sides_[1 - direction].reached[0] : kNoVertex;
  const EdgeId avoided = steering.avoid == kNoVertex ? kNoVertex : side.slot[steering.avoid];
  side.spent += std::exchange(side.cost, 0);
  const std::size_t level_end = side.size;
  VertexId* const reached = side.reached.data();
  std::size_t size = side.size;
  for (std::size_t at = side.frontier; at < level_end; ++at) {
    if (steering.random != nullptr) {
      std::swap(reached[at], reached[at + steering.random->below(level_end - at)]);
    } else if (at + kAhead < level_end) {
      start_loading(&side.neighbour[side.lists[reached[at + kAhead]].begin]);
    }
    const List list = side.lists[reached[at]];
    const auto scan = [&](EdgeId begin, EdgeId end) {
      for (EdgeId slot = begin; slot < end; ++slot) {
        const VertexId next = side.neighbour[slot];
        const Mark mark = marks_[next];
        if (mark.stamp == opposite && next != barred && slot != avoided) {
          meeting_ = side.edge[slot];
          meter_.add(slot - begin);
          return true;
        }
        if constexpr (kLastLevel) continue;
        // Without a branch, which could not be predicted.
        const std::uint32_t is_new = int{mark.stamp < epoch} & int{slot != avoided};
        marks_[next] = {mark.stamp ^ ((mark.stamp ^ own) & -is_new),
                        mark.slot ^ ((mark.slot ^ slot) & -is_new)};
        reached[size] = next;
        size += is_new;
      }
      return false;
    };
    const EdgeId start =
        list.begin + (steering.random != nullptr ? steering.random->below(list.size()) : 0);
    if (scan(start, list.free_end) || scan(list.begin, start)) return true;
    meter_.add(list.size() + 1);
  }
  side.frontier = level_end;
  side.size = size;
  for (std::size_t at = level_end; at < size; ++at) side.cost += side.lists[reached[at]].size();
  return false;
}

bool EdgeFinder::find(EdgeId e, Cycle* cycle, Steering steering) {
  meter_.add(4);
  if (e >= graph_->edge_count()) {
    if (cycle != nullptr) cycle->assign(1, e);
    return true;
  }
  if (epoch_ >= std::numeric_limits<std::uint32_t>::max() - 2) {
    marks_ = Buffer<Mark>(marks_.size());
    epoch_ = 0;
  }
  epoch_ += 2;
  for (const int direction : {kForward, kBackward}) {
    Side& side = sides_[direction];
    const VertexId end = side.reached[0] = owner(1 - direction, e);
    marks_[end] = {epoch_ + direction, side.slot[e]};
    side.size = 1;
    side.frontier = side.spent = 0;
    side.cost = side.lists[end].size();
  }
  const Side& forward = sides_[kForward];
  const Side& backward = sides_[kBackward];
  for (std::uint32_t hops_left = rule_.hop_limit - 1; hops_left > 0; --hops_left) {
    // A side that has reached all it can would have met the other's end on the way.
    if (forward.cost == 0 || backward.cost == 0) return false;
    // Counting what was spent makes the sides take turns along a chain, so the shorter one decides.
    const int direction =
        forward.spent + forward.cost <= backward.spent + backward.cost ? kForward : kBackward;
    if (hops_left == 1 ? expand<true>(direction, steering) : expand<false>(direction, steering)) {
      if (cycle != nullptr) trace(e, *cycle);
      return true;
    }
  }
  return false;
}

void EdgeFinder::trace(EdgeId e, Cycle& cycle) {
  cycle.assign(1, e);
  for (const int direction : {kForward, kBackward}) {
    const Side& side = sides_[direction];
    for (EdgeId hop = meeting_; (hop = side.edge[marks_[owner(direction, hop)].slot]) != e;) {
      cycle.push_back(hop);
      meter_.add(1);
    }
    if (direction == kBackward) break;
    std::reverse(cycle.begin() + 1, cycle.end());
    cycle.push_back(meeting_);
  }
}

}  // namespace hccc
