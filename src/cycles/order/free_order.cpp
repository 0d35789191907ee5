#include "cycles/order/free_order.hpp"

namespace hccc {

FreeOrder::FreeOrder(const FreeLists& lists, VertexId vertex_count, CycleRule rule, Meter& meter)
    : lists_(&lists),
      vertex_count_(vertex_count),
      pairs_count_(rule.min_length < 3),
      meter_(&meter),
      line_(vertex_count),
      memberships_(vertex_count),
      next_member_(vertex_count),
      bulk_(vertex_count),
      entry_(vertex_count) {}

void FreeOrder::plant(VertexId v, std::size_t degree) {
  memberships_[v].tree = next_member_[v] = v;
  bulk_[v] = degree + 4;
}

// The smaller tree takes the other's name, so a vertex is renamed O(log m) times.
VertexId FreeOrder::merge(VertexId a, VertexId b) {
  if (bulk_[a] < bulk_[b]) std::swap(a, b);
  for_members(b, [&](VertexId v) {
    memberships_[v].tree = a;
    meter_->add(1);
  });
  std::swap(next_member_[a], next_member_[b]);
  bulk_[a] += bulk_[b];
  return a;
}

bool FreeOrder::join_two_way_edges(std::uint64_t& joins) {
  for (VertexId v = 0; v < vertex_count_; ++v) {
    if (!lists_->holds(v)) continue;
    const std::span<const VertexId> targets = lists_->free_neighbours(kForward, v);
    meter_->add(targets.size() + 1);
    for (const VertexId u : targets) entry_[u] = v + 1;
    for (const VertexId u : lists_->free_neighbours(kBackward, v)) {
      if (u > v || entry_[u] != v + 1) continue;
      if (tree_of(u) == tree_of(v)) return false;
      merge(tree_of(u), tree_of(v));
      ++joins;
    }
  }
  return true;
}

// Kahn's algorithm, on the trees.
bool FreeOrder::sort_topologically() {
  std::uint64_t tree_count = 0;
  for (VertexId v = 0; v < vertex_count_; ++v) {
    meter_->add(2);
    if (!lists_->holds(v)) continue;
    plant(v, lists_->free_neighbours(kForward, v).size() +
                 lists_->free_neighbours(kBackward, v).size());
    ++tree_count;
  }
  std::uint64_t joins = 0;
  if (!pairs_count_ && !join_two_way_edges(joins)) return false;
  tree_count -= joins;

  // A tree of s vertices waits for all its in-edges but 2 (s - 1). With a chord it waits for ever.
  Buffer<std::int64_t> waiting_for(vertex_count_);
  for (VertexId v = 0; v < vertex_count_; ++v) {
    meter_->add(1);
    if (!lists_->holds(v)) continue;
    waiting_for[tree_of(v)] +=
        std::ssize(lists_->free_neighbours(kBackward, v)) - (tree_of(v) == v ? 0 : 2);
  }
  Vector<VertexId> trees;
  trees.reserve(tree_count);
  for (VertexId v = 0; v < vertex_count_; ++v) {
    meter_->add(1);
    if (lists_->holds(v) && tree_of(v) == v && waiting_for[v] == 0) trees.push_back(v);
  }
  for (std::size_t at = 0; at < trees.size(); ++at) {
    for_members(trees[at], [&](VertexId v) {
      const std::span<const VertexId> targets = lists_->free_neighbours(kForward, v);
      meter_->add(targets.size() + 2);
      for (const VertexId u : targets) {
        if (tree_of(u) != trees[at] && --waiting_for[tree_of(u)] == 0) trees.push_back(tree_of(u));
      }
    });
  }
  line_.fill(trees, *meter_);
  return trees.size() == tree_count;
}

Vector<VertexId> FreeOrder::vertices() const {
  Vector<VertexId> order;
  order.reserve(vertex_count_);
  for (VertexId tree = line_.next(line_.head()); tree != line_.tail(); tree = line_.next(tree)) {
    for_members(tree, [&](VertexId v) {
      order.push_back(v);
      meter_->add(2);
    });
  }
  return order;
}

void FreeOrder::begin_search() {
  if (epoch_ > std::numeric_limits<std::uint32_t>::max() - 8) {
    for (Membership& member : memberships_) member.mark = 0;
    epoch_ = 0;
  }
  epoch_ += 4;
  partners_.clear();
  for (Side& side : sides_) {
    side.heap.clear();
    side.scanned.clear();
    side.spent = 0;
  }
}

bool FreeOrder::set_mark(int direction, VertexId tree) {
  if (has_mark(direction, tree)) return false;
  memberships_[tree].mark = std::max(memberships_[tree].mark, epoch_) | 1U << direction;
  return true;
}

bool FreeOrder::closes_at_once(const Addition& addition) {
  if (addition.is_loop || (addition.is_reply && pairs_count_)) return true;
  begin_search();
  meter_->add(addition.heads.size() + addition.tails.size() + 4);
  for (const VertexId head : addition.heads) {
    entry_[tree_of(head)] = set_mark(kForward, tree_of(head)) ? head : kNoVertex;
  }
  for (const VertexId tail : addition.tails) {
    if (!is_partner(tail)) continue;
    if (pairs_count_ || entry_[tree_of(tail)] != tail) return true;
    partners_.push_back(tree_of(tail));
  }
  return false;
}

void FreeOrder::reach(int direction, VertexId tree) {
  if (!set_mark(direction, tree)) return;
  Vector<Waiting>& heap = sides_[direction].heap;
  heap.push_back({direction == kForward ? ~line_.label(tree) : line_.label(tree), tree});
  std::push_heap(heap.begin(), heap.end());
  meter_->add(4);
}

bool FreeOrder::scan_next(int direction, Edge ignored) {
  Side& side = sides_[direction];
  const VertexId tree = side.heap.front().tree;
  std::pop_heap(side.heap.begin(), side.heap.end());
  side.heap.pop_back();
  side.scanned.push_back(tree);
  side.spent += bulk_[tree];
  if (direction == kBackward) std::swap(ignored.source, ignored.target);
  VertexId v = tree;
  do {
    const std::span<const VertexId> list = lists_->free_neighbours(direction, v);
    meter_->add(list.size() + 12);
    for (const VertexId u : list) {
      if (tree_of(u) == tree || Edge{v, u} == ignored) continue;
      if (has_mark(1 - direction, tree_of(u))) return false;
      reach(direction, tree_of(u));
    }
  } while ((v = next_member_[v]) != tree);
  return true;
}

bool FreeOrder::make_room(const Addition& addition) {
  if (closes_at_once(addition)) return false;
  // The marks so far stand for no entry in a heap.
  for (const VertexId head : addition.heads) memberships_[tree_of(head)].mark = 0;
  for (const VertexId head : addition.heads) reach(kForward, tree_of(head));
  for (const VertexId tail : addition.tails) reach(kBackward, tree_of(tail));
  Edge ignored{kNoVertex, kNoVertex};
  if (addition.is_reply) {
    ignored = {addition.heads[0], addition.tails[0]};
    partners_ = {tree_of(ignored.source), tree_of(ignored.target)};
    reach(kBackward, partners_[0]);
    reach(kForward, partners_[1]);
  }
  const Side& forward = sides_[kForward];
  const Side& backward = sides_[kBackward];
  const auto cost = [&](const Side& side) { return side.spent + bulk_[side.heap.front().tree]; };
  while (!forward.heap.empty() && !backward.heap.empty() &&
         ~forward.heap.front().urgency < backward.heap.front().urgency) {
    if (!scan_next(cost(forward) <= cost(backward) ? kForward : kBackward, ignored)) return false;
  }
  reorder(addition);
  return true;
}

// The point of passing is just before the forward side's next tree. Before it come the trees that
// the backward side scanned beyond it, then the addition's own tree, then all that the forward side
// scanned. No edge between two of these groups points the other way, or the sides would have met.
void FreeOrder::reorder(const Addition& addition) {
  Side& forward = sides_[kForward];
  Side& backward = sides_[kBackward];
  VertexId point = forward.heap.empty() ? line_.tail() : forward.heap.front().tree;
  std::erase_if(backward.scanned,
                [&](VertexId tree) { return line_.label(tree) < line_.label(point); });
  const auto is_joined = [&](VertexId tree) {
    return has_mark(kForward, tree) && has_mark(kBackward, tree);
  };
  // From the point on, all that the backward side has reached is about to move.
  while (point != line_.tail() && has_mark(kBackward, point)) point = line_.next(point);

  VertexId joined = addition.vertex;
  if (joined != kNoVertex) plant(joined, addition.heads.size() + addition.tails.size());
  for (Side& side : sides_) std::erase_if(side.scanned, is_joined);
  for (const VertexId tree : partners_) {
    line_.remove(tree);
    joined = joined == kNoVertex ? tree : merge(joined, tree);
  }
  const auto move = [&](VertexId tree) {
    line_.remove(tree);
    meter_->add(line_.insert_before(point, tree) + 4);
  };
  std::for_each(backward.scanned.rbegin(), backward.scanned.rend(), move);
  if (joined != kNoVertex) meter_->add(line_.insert_before(point, joined));
  std::ranges::for_each(forward.scanned, move);
}

}  // namespace hccc
