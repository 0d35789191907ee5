#include "cycles/plain/depth_first_search.hpp"

namespace hccc {

DepthFirstSearch::DepthFirstSearch(const Graph& graph, CycleRule rule, Pruning pruning,
                                   Context& context)
    : free_({copy_of(graph.out, context), copy_of(graph.in, context),
             copy_of(graph.has_loop, context)},
            context),
      rule_(rule),
      // No simple cycle is longer than the graph.
      unlimited_(rule.hop_limit >= graph.vertex_count()),
      keeps_blocks_(unlimited_ || pruning != Pruning::kNone),
      filters_(pruning == Pruning::kBlocksAndFilter),
      meter_(context),
      too_few_(graph.vertex_count()),
      closes_(graph.vertex_count()) {}

bool DepthFirstSearch::find(VertexId start, Cycle* cycle) {
  meter_.add(1);
  if (rule_.min_length == 1 && free_.graph().has_loop[start] != 0) {
    if (cycle != nullptr) cycle->assign(1, start);
    return true;
  }
  if (rule_.hop_limit < 2 || free_.free_degree(kBackward, start) == 0) return false;
  mark_closers(start, 1);
  const bool filtered_out = filters_ && !passes_filter(start);
  forget();
  const bool found = !filtered_out && walk(start);
  mark_closers(start, 0);
  if (found && cycle != nullptr) cycle->clear();
  for (const Frame& frame : stack_) {
    if (cycle != nullptr) cycle->push_back(frame.vertex);
    too_few_[frame.vertex] = 0;
    meter_.add(1);
  }
  stack_.clear();
  forget();
  return found;
}

// The BFS filter: is there a closed walk within the hop limit? It may be a 2-cycle, so only a "no"
// is final.
bool DepthFirstSearch::passes_filter(VertexId start) {
  too_few_[start] = 1;
  touched_.push_back(start);
  std::size_t at = 0;
  for (std::uint32_t hops = 1; hops < rule_.hop_limit && at < touched_.size(); ++hops) {
    const bool last_level = hops + 1 == rule_.hop_limit;
    for (const std::size_t level_end = touched_.size(); at < level_end; ++at) {
      const std::span<const VertexId> list = free_.free_neighbours(kForward, touched_[at]);
      meter_.add(list.size() + 1);
      for (const VertexId next : list) {
        if (closes_[next] != 0) return true;
        if (last_level || too_few_[next] != 0) continue;
        too_few_[next] = 1;
        touched_.push_back(next);
      }
    }
  }
  return false;
}

// On success the stack holds the cycle, and otherwise it is empty.
bool DepthFirstSearch::walk(VertexId start) {
  enter(start, kNoHopLimit);
  while (!stack_.empty()) {
    Frame& top = stack_.back();
    const bool may_close = stack_.size() >= rule_.min_length;
    // What remains after the next hop.
    const auto hops_left =
        unlimited_ ? kNoHopLimit : static_cast<std::uint32_t>(rule_.hop_limit - stack_.size());
    const std::span<const VertexId> list = free_.free_neighbours(kForward, top.vertex);
    const VertexId* const from = list.data() + top.next;
    const VertexId* const end = list.data() + list.size();
    const VertexId* at = from;
    // A vertex with one hop left is worth a frame only if that hop closes the cycle.
    const bool must_close = hops_left == 1;
    for (; at != end; ++at) {
      const VertexId next = *at;
      if (next == start && may_close) return true;
      if ((!must_close || closes_[next] != 0) && too_few_[next] < hops_left) break;
    }
    meter_.add(at - from + 1);
    if (at == end) {
      const VertexId failed = top.vertex;
      leave();
      if (keeps_blocks_ && stack_.size() == 1 && closes_[failed] != 0) unblock(failed);
    } else {
      top.next = static_cast<VertexId>(at + 1 - list.data());
      enter(*at, hops_left);
      if (must_close) return true;
    }
  }
  return false;
}

void DepthFirstSearch::enter(VertexId v, std::uint32_t hops_left) {
  if (keeps_blocks_ && too_few_[v] == 0) touched_.push_back(v);
  too_few_[v] = hops_left;
  stack_.push_back({v, 0});
}

void DepthFirstSearch::leave() {
  if (!keeps_blocks_) too_few_[stack_.back().vertex] = 0;
  stack_.pop_back();
}

// Breadth first, so that each block is lowered once.
void DepthFirstSearch::unblock(VertexId first_hop) {
  const VertexId start = stack_.front().vertex;
  too_few_[first_hop] = 0;
  queue_.assign(1, first_hop);
  for (std::size_t at = 0; at < queue_.size(); ++at) {
    const std::uint32_t bound = too_few_[queue_[at]] + 1;
    const std::span<const VertexId> list = free_.free_neighbours(kBackward, queue_[at]);
    meter_.add(list.size() + 1);
    for (const VertexId before : list) {
      if (before == start || too_few_[before] <= bound) continue;
      too_few_[before] = bound;
      queue_.push_back(before);
    }
  }
}

void DepthFirstSearch::mark_closers(VertexId start, std::uint8_t value) {
  const std::span<const VertexId> list = free_.free_neighbours(kBackward, start);
  for (const VertexId v : list) closes_[v] = value;
  meter_.add(list.size());
}

void DepthFirstSearch::forget() {
  for (const VertexId v : touched_) {
    too_few_[v] = 0;
    meter_.add(1);
  }
  touched_.clear();
}

}  // namespace hccc
