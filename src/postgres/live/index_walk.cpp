#include "postgres/live/index_walk.hpp"

namespace hccc::pg {
namespace {

// What a vertex is expected to cost before its rows are known.
constexpr std::uint64_t kVertexWork = kLookUpWork + 4 * kFetchWork;
// Less than this is not worth asking for the table's size.
constexpr std::uint64_t kSmallWork = 2000;

Edge seen_from(Side side, Edge edge) {
  return side == kAhead ? edge : Edge{edge.target, edge.source};
}

}  // namespace

IndexWalk::IndexWalk(RowFinder& finder, RowPool& pool, const Ends& ends, Context& context)
    : finder_(&finder),
      pool_(&pool),
      context_(&context),
      first_row_(pool.size()),
      allows_one_hop_(ends.allows_one_hop),
      alternative_(ends.alternative),
      roles_(pool.vertex_count()) {
  for (const VertexId v : ends.avoided) roles_[v] |= kAvoided;
  for (const Side side : {kAhead, kBack}) {
    Frontier& frontier = frontiers_[side];
    frontier.has_index = finder.has_index(side);
    frontier.distance.assign(pool.vertex_count(), kFar);
    for (const VertexId v : side == kAhead ? ends.from : ends.to) {
      roles_[v] |= side == kAhead ? kFrom : kTo;
      if (std::exchange(frontier.distance[v], 0) != 0) frontier.origins.push_back(v);
    }
    frontier.level = frontier.origins;
  }
}

// A path neither returns to its start nor goes on from its end, unless they are the same.
bool IndexWalk::is_usable(Edge edge) const {
  const unsigned source = edge.source < roles_.size() ? roles_[edge.source] : 0;
  const unsigned target = edge.target < roles_.size() ? roles_[edge.target] : 0;
  if ((source | target) == 0) return true;
  return ((source | target) & kAvoided) == 0 && source != kTo && target != kFrom &&
         (allows_one_hop_ || source != kFrom || target != kTo);
}

// A table that would not fit in memory is never loaded.
bool IndexWalk::can_afford(std::uint64_t work) {
  if (work <= kSmallWork || alternative_ == Alternative::kNone) return true;
  if (!budget_) {
    const std::uint64_t rows = finder_->estimate_rows();
    const bool may_give_up = rows <= pool_capacity() || alternative_ == Alternative::kScan;
    budget_ = may_give_up ? std::min(rows, pool_capacity()) / 2 : UINT64_MAX;
  }
  return work <= *budget_;
}

bool IndexWalk::advance(std::uint32_t hops, bool until_met) {
  const auto cost = [&](Side side) {
    const Frontier& frontier = frontiers_[side];
    if (!frontier.has_index) return UINT64_MAX;
    return frontier.earlier_work +
           std::max(frontier.level.size() * kVertexWork, frontier.level_work / 2);
  };
  context_->begin_phase("following rows", 0);
  while (!is_complete_ && frontiers_[kAhead].depth + frontiers_[kBack].depth <
                              std::min(hops, until_met ? met_at_ : kFar)) {
    const Side side = cost(kAhead) <= cost(kBack) ? kAhead : kBack;
    const Frontier& frontier = frontiers_[side];
    if (!frontier.has_index ||
        !can_afford(finder_->work() + (frontier.level.size() - frontier.asked) * kLookUpWork)) {
      return false;
    }
    step(side);
  }
  return true;
}

void IndexWalk::ask(Side side) {
  Frontier& frontier = frontiers_[side];
  const std::size_t end = std::min(frontier.level.size(), frontier.asked + finder_->ids_at_once());
  MemoryContext outer = server([&] {
    if (frontier.part_memory == nullptr) {
      frontier.part_memory =
          AllocSetContextCreate(CurrentMemoryContext, "hccc frontier", ALLOCSET_SMALL_SIZES);
    }
    MemoryContextReset(frontier.part_memory);
    return MemoryContextSwitchTo(frontier.part_memory);
  });
  frontier.parts.clear();
  for (; frontier.asked < end; ++frontier.asked) {
    pool_->shape().split(pool_->ids().datum(frontier.level[frontier.asked]), frontier.parts);
  }
  MemoryContextSwitchTo(outer);
  finder_->begin(side, frontier.parts);
}

void IndexWalk::step(Side side) {
  Frontier& frontier = frontiers_[side];
  const std::uint64_t work_before = finder_->work();
  const RowNumber first_new = pool_->size();
  if (!frontier.is_fetching) ask(side);
  frontier.is_fetching = finder_->fetch(side, [&](const RowView& row) { pool_->add(row); });
  frontier.level_work += finder_->work() - work_before;
  pool_->settle();
  measured_[kAhead].clear();
  for (Frontier& each : frontiers_) each.distance.resize(pool_->vertex_count(), kFar);

  const Vector<std::uint32_t>& opposite = frontiers_[1 - side].distance;
  for (RowNumber row = first_new; row < pool_->size(); ++row) {
    const auto [near, far] = seen_from(side, pool_->edge(row));
    // An index may give more rows than were asked for.
    if (frontier.distance[near] != frontier.depth || frontier.distance[far] != kFar) continue;
    if (!is_usable(pool_->edge(row))) continue;
    frontier.distance[far] = frontier.depth + 1;
    if (opposite[far] != kFar) met_at_ = std::min(met_at_, frontier.depth + 1 + opposite[far]);
    if (opposite[far] != 0) frontier.next_level.push_back(far);
  }
  if (frontier.is_fetching || frontier.asked < frontier.level.size()) return;
  frontier.level.swap(frontier.next_level);
  frontier.next_level.clear();
  ++frontier.depth;
  frontier.asked = 0;
  frontier.earlier_work += std::exchange(frontier.level_work, 0);
  is_complete_ = frontier.level.empty();
}

void IndexWalk::load() {
  context_->begin_phase("reading rows", 0);
  pool_->truncate(first_row_);
  finder_->fetch_all([&](const RowView& row) { pool_->add(row); });
  pool_->settle();
  measured_[kAhead].clear();
  is_complete_ = is_loaded_ = true;
}

void IndexWalk::measure() {
  if (!measured_[kAhead].empty()) return;
  Meter meter(*context_);
  Vector<VertexId> queue;
  for (const Side side : {kAhead, kBack}) {
    Adjacency lists =
        group_edges(pool_->vertex_count(), 1, *context_, [&](std::size_t /*part*/, auto emit) {
          for (RowNumber row = first_row_, end = pool_->size(); row < end; ++row) {
            const auto [near, far] = seen_from(side, pool_->edge(row));
            if (is_usable(pool_->edge(row))) emit(near, far);
            meter.add(1);
          }
        });
    Vector<std::uint32_t>& distance = measured_[side];
    distance.assign(pool_->vertex_count(), kFar);
    queue = frontiers_[side].origins;
    for (const VertexId v : queue) distance[v] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const VertexId v = queue[next];
      meter.add(lists.degree(v) + 1);
      for (const VertexId far : lists[v]) {
        if (distance[far] != kFar) continue;
        distance[far] = distance[v] + 1;
        queue.push_back(far);
      }
    }
    if (side == kAhead) successors_ = std::move(lists);
  }
}

std::uint32_t IndexWalk::shortest() {
  if (!is_loaded_) return met_at_;
  measure();
  std::uint32_t hops = kFar;
  for (const VertexId v : frontiers_[kBack].origins) hops = std::min(hops, measured_[kAhead][v]);
  return hops;
}

Vector<RowNumber> IndexWalk::rows_of_first_path() {
  measure();
  Meter meter(*context_);
  const Vector<std::uint32_t>& hops_left = measured_[kBack];
  Vector<VertexId> next(pool_->vertex_count(), kNoVertex);
  Vector<bool> is_listed(next.size());
  Vector<VertexId> nearer;
  const VertexId start = frontiers_[kAhead].origins[0];
  for (VertexId v = start; hops_left[v] > 0; v = next[v]) {
    nearer.clear();
    for (const VertexId far : successors_[v]) {
      meter.add(1);
      if (hops_left[far] >= hops_left[v] || is_listed[far]) continue;
      is_listed[far] = true;
      nearer.push_back(far);
    }
    if (nearer.size() > 1) pool_->ids().space().sort(nearer);
    next[v] = nearer[0];
  }
  Vector<RowNumber> rows;
  for (RowNumber row = first_row_, end = pool_->size(); row < end; ++row) {
    if (next[pool_->edge(row).source] == pool_->edge(row).target) rows.push_back(row);
    meter.add(1);
  }
  if (rows.size() != hops_left[start]) return rows;
  Vector<RowNumber> path(rows.size());
  for (const RowNumber row : rows) path[path.size() - hops_left[pool_->edge(row).source]] = row;
  return path;
}

Vector<RowNumber> IndexWalk::rows_within(std::uint32_t hops) {
  measure();
  Meter meter(*context_);
  Vector<RowNumber> rows;
  for (RowNumber row = first_row_, end = pool_->size(); row < end; ++row) {
    const Edge edge = pool_->edge(row);
    const std::uint64_t others =
        std::uint64_t{measured_[kAhead][edge.source]} + measured_[kBack][edge.target];
    if (others < hops && is_usable(edge)) rows.push_back(row);
    meter.add(1);
  }
  return rows;
}

}  // namespace hccc::pg
