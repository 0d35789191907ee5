#include "cycles/timed/timed_search.hpp"

namespace hccc {
namespace {

// With fewer hops left, walking a dead branch costs no more than finding out that it is dead.
constexpr std::uint32_t kLookAheadFrom = 4;
constexpr std::uint32_t kFirstAnchors = 16;
constexpr std::size_t kHubDegree = 64;
// From this many trails on a path, it pays to hope that one of the first makes a ring.
constexpr std::size_t kManyTrails = 64;

}  // namespace

TimedSearch::TimedSearch(std::shared_ptr<const Timeline> timeline, CycleRule rule, Context& context)
    : timeline_(std::move(timeline)),
      rule_(rule),
      budget_(context),
      trails_(*timeline_, budget_, context),
      chooser_(*timeline_, budget_, context),
      state_(timeline_->vertex_count()),
      leaders_(2 * timeline_->size()) {}

void TimedSearch::enter(VertexId v) {
  path_.push_back(v);
  state_[v] |= kOnPath;
}

void TimedSearch::leave() {
  state_[path_.back()] &= ~kOnPath;
  path_.pop_back();
}

// The search before may have ended anywhere.
void TimedSearch::begin(VertexId root, VertexId avoid) {
  while (!path_.empty()) leave();
  frames_.clear();
  trails_.truncate(0);
  avoid_ = avoid;
  hop_limit_ = rule_.hop_limit;
  enter(root);
}

void TimedSearch::start_trail(HopIndex anchor) {
  budget_.spend(2);
  const VertexId neighbour = (*timeline_)[anchor].target;
  // Where 2-cycles count, origins play no part, and the root is one that is never barred.
  if (is_open(neighbour)) trails_.start(anchor, rule_.min_length > 2 ? neighbour : path_.front());
}

bool TimedSearch::find_near_home(VertexId hub, std::uint32_t hops, std::size_t most_work) {
  near_home_.assign(1, path_.front());
  std::size_t work = 0;
  for (std::size_t at = 0; hops > 0 && at < near_home_.size() && work <= most_work; --hops) {
    for (const std::size_t level_end = near_home_.size(); at < level_end; ++at) {
      const std::span<const VertexId> sources = timeline_->sources(near_home_[at]);
      work += sources.size() + 1;
      if (work > most_work) break;
      for (const VertexId v : sources) {
        if (v == hub || !is_open(v)) continue;
        near_home_.push_back(v);
        state_[v] |= kNearHome;
      }
    }
  }
  for (const VertexId v : near_home_) state_[v] &= ~kNearHome;
  budget_.spend(std::min(work, most_work));
  return work <= most_work;
}

// At a hub, the few vertices that lead home are quicker to find from the other side.
void TimedSearch::step_out(IndexRange ends, std::uint32_t hops_left) {
  const VertexId from = trails_[ends.begin].end;
  trails_.prepare(ends, Trails::Step::kMayWrap);
  const std::size_t degree = timeline_->targets(from).size();
  const std::size_t scan = degree < kHubDegree ? 0 : std::min(degree, trails_.count_leaving(from));
  if (scan >= kHubDegree && find_near_home(from, hops_left, scan / (ends.size() + 1))) {
    for (const VertexId v : std::span(near_home_).subspan(1)) {
      trails_.gather_edge(timeline_->on_edge(from, v));
    }
  } else {
    trails_.gather_leaving(from, [&](VertexId v) {
      return is_open(v) && v != from &&
             (hops_left > 1 || !timeline_->on_edge(v, path_.front()).empty());
    });
  }
  trails_.extend();
}

void TimedSearch::step_home(IndexRange ends) {
  const VertexId from = trails_[ends.begin].end;
  budget_.spend(8);
  const IndexRange edge = timeline_->on_edge(from, path_.front());
  if (edge.empty()) return;
  trails_.prepare(ends, Trails::Step::kMayWrap, from);
  trails_.gather_edge(edge);
  trails_.extend();
}

TrailIndex TimedSearch::first_candidate(TrailIndex begin) {
  const IndexRange home{begin, trails_.size()};
  if (home.empty()) return kNoTrail;
  for (TrailIndex i = home.begin; i < home.end; ++i) {
    if (!trails_[i].wrapped || !timeline_->rule().amounts_matter) return i;
  }
  trails_.prepare(home, Trails::Step::kOntoAnchor);
  if (path_.size() > 1) {
    trails_.gather_edge(timeline_->on_edge(path_[0], path_[1]));
  } else {
    trails_.gather_leaving(path_[0], [&](VertexId v) { return is_open(v); });
  }
  const IndexRange matched = trails_.extend();
  return matched.empty() ? kNoTrail : trails_[matched.begin].before;
}

void TimedSearch::drop_beaten(TrailIndex begin) {
  TrailIndex kept = begin;
  for (TrailIndex i = begin; i < trails_.size(); ++i) {
    budget_.spend(4);
    trails_[kept] = trails_[i];
    const std::size_t slot = 2 * std::size_t{trails_[i].hop} + (trails_[i].wrapped ? 1 : 0);
    if (leaders_[slot].first == 0) led_.push_back(slot);
    if (trails_.promote(kept, leaders_[slot])) ++kept;
  }
  trails_.truncate(kept);
}

TrailIndex TimedSearch::way_home(IndexRange level, std::uint32_t hops_left) {
  for (const std::size_t slot : led_) leaders_[slot] = {};
  led_.clear();
  const auto for_each_end = [&](auto step) {
    for (IndexRange ends{0, level.begin}; ends.end < level.end;) {
      ends = trails_.group_at(ends.end, level.end);
      step(ends);
    }
  };
  for (; hops_left > 0 && !level.empty(); --hops_left) {
    const TrailIndex top = trails_.size();
    for_each_end([&](IndexRange ends) { step_home(ends); });
    const TrailIndex home = first_candidate(top);
    if (home != kNoTrail || hops_left == 1) return home;
    trails_.truncate(top);
    for_each_end([&](IndexRange ends) { step_out(ends, hops_left - 1); });
    trails_.group(top);
    drop_beaten(top);
    level = {top, trails_.size()};
  }
  return kNoTrail;
}

bool TimedSearch::to_ring(TrailIndex home, Cycle& cycle) {
  bool simple = true;
  for (TrailIndex i = trails_[home].before; i != kNoTrail && simple; i = trails_[i].before) {
    simple = is_open(trails_[i].end);
    if (simple) enter(trails_[i].end);
  }
  cycle = path_;
  std::reverse(cycle.begin() + 1, cycle.end());
  while (path_.size() > 1) leave();
  return simple && (!timeline_->rule().amounts_matter || is_ring(cycle));
}

bool TimedSearch::find(VertexId root, std::uint32_t short_enough, Steering steering, Cycle& cycle) {
  begin(root, steering.avoid);
  cycle.clear();
  // True if the search can end. If not, only a shorter ring is of interest from now on.
  const auto accept = [&](std::span<const VertexId> ring) {
    cycle.assign(ring.begin(), ring.end());
    hop_limit_ = static_cast<std::uint32_t>(ring.size() - 1);
    return ring.size() <= short_enough;
  };

  const std::span<const Timeline::Departure> anchors = timeline_->leaving(root);
  const std::size_t shift = steering.random != nullptr ? steering.random->below(anchors.size()) : 0;
  bool in_doubt = false;
  const bool settled = in_growing_parts(anchors.size(), kFirstAnchors, [&](IndexRange part) {
    trails_.truncate(0);
    for (std::size_t i = part.begin; i < part.end; ++i) {
      start_trail(anchors[(i + shift) % anchors.size()].hop);
    }
    trails_.group(0);
    const TrailIndex home = way_home({0, trails_.size()}, hop_limit_ - 1);
    if (home == kNoTrail) return false;
    if (to_ring(home, traced_)) return accept(traced_);
    in_doubt = true;
    return false;
  });
  if (!settled && in_doubt) {
    walk_paths([&](std::span<const VertexId> ring) { return !accept(ring); });
  }
  return !cycle.empty();
}

bool TimedSearch::try_last_vertices(const CycleVisitor& visit) {
  for (const VertexId v : timeline_->targets(path_.back())) {
    budget_.spend(8);
    if (!is_open(v) || path_.size() >= hop_limit_) continue;
    enter(v);
    if (is_ring(path_) && !visit(path_)) return false;
    leave();
  }
  return true;
}

bool TimedSearch::closes(IndexRange ends) {
  if (ends.size() >= kManyTrails) return path_.size() >= rule_.min_length && is_ring(path_);
  const TrailIndex top = trails_.size();
  step_home(ends);
  const TrailIndex home = first_candidate(top);
  const bool certain =
      home != kNoTrail && (!trails_[home].wrapped || !timeline_->rule().amounts_matter);
  trails_.truncate(top);
  return certain || (home != kNoTrail && is_ring(path_));
}

bool TimedSearch::walk_paths(const CycleVisitor& visit) {
  const auto open_frame = [&](TrailIndex begin) {
    trails_.group(begin);
    frames_.push_back({{begin, trails_.size()}, begin});
  };
  trails_.truncate(0);
  for (const Timeline::Departure anchor : timeline_->leaving(path_.front()))
    start_trail(anchor.hop);
  open_frame(0);
  while (!frames_.empty()) {
    Frame& frame = frames_.back();
    const TrailIndex top = frame.trails.end;
    if (path_.size() > frames_.size()) leave();
    if (frame.next == top || path_.size() >= hop_limit_) {
      frames_.pop_back();
      continue;
    }
    trails_.truncate(top);
    const IndexRange ends = trails_.group_at(frame.next, top);
    frame.next = ends.end;
    const std::uint32_t hops_left = hop_limit_ - static_cast<std::uint32_t>(path_.size());
    enter(trails_[ends.begin].end);
    if (closes(ends) && !visit(path_)) return false;
    if (path_.size() >= hop_limit_) continue;
    if (hops_left == 2 && ends.size() >= kManyTrails * timeline_->targets(path_.back()).size()) {
      if (!try_last_vertices(visit)) return false;
      continue;
    }
    if (hops_left >= kLookAheadFrom && ends.size() < frame.trails.size()) {
      if (way_home(ends, hops_left) == kNoTrail) continue;
      trails_.truncate(top);
    }
    step_out(ends, hops_left - 1);
    open_frame(top);
  }
  return true;
}

bool TimedSearch::walk(VertexId root, const CycleVisitor& visit) {
  begin(root, kNoVertex);
  if (rule_.min_length == 1 && !timeline_->on_edge(root, root).empty() && !visit(path_))
    return false;
  return walk_paths(visit);
}

CycleCount TimedSearch::count(VertexId root, std::uint64_t most_work) {
  return budget_.count_within(most_work, [&](std::uint64_t& cycles) {
    walk(root, [&](std::span<const VertexId> /*ring*/) {
      ++cycles;
      return true;
    });
  });
}

}  // namespace hccc
